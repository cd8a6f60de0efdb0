from attestary.domain.library.rules import Rulebook, Rules, RulesLoaded
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader, Rows, read_model


@read_model(Rules)
def library_rules(rows: Rows[Rules], event: RulesLoaded) -> None:
    rows.put(event.rules)


def rules_in_force(reader: Reader) -> Rules:
    return reader.get(library_rules, Rulebook.stream(SYSTEM_TRAIL)) or Rules()
