from attestary.commands.ports.work import Work
from attestary.domain.library.rules import Rulebook, Rules
from attestary.domain.log.header import SYSTEM_TRAIL


def load_rules(work: Work, rules: Rules) -> None:
    work.load(Rulebook, SYSTEM_TRAIL).replace(rules)
