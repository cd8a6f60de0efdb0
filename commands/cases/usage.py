from collections.abc import Sequence

from attestary.commands.cases.access import editing
from attestary.commands.ports.ai import Completion
from attestary.commands.ports.work import Work
from attestary.domain.cases.case import Case, ModelConsulted


def record_usage(work: Work, case_id: str, purpose: str, completions: Sequence[Completion], credits: int) -> None:
    first = completions[0]
    consulted = ModelConsulted(
        purpose=purpose,
        provider=first.provider,
        model=first.model,
        input_tokens=sum(one.input_tokens for one in completions),
        output_tokens=sum(one.output_tokens for one in completions),
        credits=credits,
    )
    editing(work, Case, case_id).record(consulted)
