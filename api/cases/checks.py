from attestary.api.cases.wire import CASE, Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.cases import checks as commands
from attestary.domain.cases.checks import NOTICE
from attestary.domain.cases.flaws import Flaw

route = Routes(CASES, "Case filing")


class CaseChecks(Wire):
    findings: list[Flaw]
    notice: str


@route(f"GET {CASE}/checks", allow=account_holder)
def check_case(call: Call, case_id: str) -> CaseChecks:
    """A review by rules. It asks no model and costs nothing."""
    return call.run(
        lambda context: commands.check_case(context, case_id, reading=call.services.reading),
        reply=lambda findings: CaseChecks(findings=findings, notice=NOTICE),
    )
