"""`attestary link`: link Word files here, with no server and no store."""

import argparse
import sys
from collections import Counter
from pathlib import Path

import msgspec
from tqdm import tqdm

from attestary.api.cli.link_files import Job, Outcome, link_all, write_atomically
from attestary.api.cli.link_report import FORMATS
from attestary.api.cli.link_reviews import Review, read_review
from attestary.domain.errors import Invalid
from attestary.domain.linking.settings import LinkSettings, unknown_settings


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", type=Path, help="a .docx manuscript")
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "-o", dest="out", type=Path, help="where to write one file (default: NAME.linked.docx beside it)"
    )
    where.add_argument(
        "--out-dir", metavar="DIR", type=Path, help="a folder for the linked files, which keep their names"
    )
    how = parser.add_mutually_exclusive_group()
    how.add_argument(
        "--settings", metavar="JSON", type=_settings, default=LinkSettings(), help="""such as '{"comments": true}'"""
    )
    how.add_argument(
        "--decisions", metavar="REPORT", type=read_review, help="apply the settings and decisions in a .json report"
    )
    parser.add_argument(
        "--report", metavar="FILE", type=Path, help="write every match and finding to a .json or .html file"
    )


def run(arguments: argparse.Namespace) -> int:
    jobs = [Job(source, _destination(source, arguments)) for source in dict.fromkeys(arguments.files)]
    if problem := _misuse(jobs, arguments):
        arguments.parser.error(problem)
    review: Review | None = arguments.decisions
    settings, outcomes = review.settings if review else arguments.settings, []
    # With `disable=None`, the bar shows only on a terminal.
    with tqdm(total=len(jobs), unit="file", leave=False, disable=None if len(jobs) > 1 else True) as bar:
        for outcome in link_all(jobs, settings, review):
            outcomes.append(outcome)
            bar.write(_summary(outcome), file=sys.stderr if outcome.error else sys.stdout)
            bar.update()
    if report := arguments.report:
        try:
            write_atomically(report, FORMATS[report.suffix.lower()](outcomes, settings))
        except OSError as error:
            raise Invalid("unwritable-report", f"The report {report} cannot be written: {error.strerror}.") from error
    return int(any(outcome.error for outcome in outcomes))


def _settings(text: str) -> LinkSettings:
    try:
        given = msgspec.json.decode(text, type=dict[str, object])
        settings = msgspec.convert(given, LinkSettings)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise argparse.ArgumentTypeError(f"""expected JSON such as '{{"doi": true}}': {error}""") from error
    for warning in unknown_settings(given):
        print(f"attestary: {warning[0].lower()}{warning[1:]}", file=sys.stderr)
    return settings


def _destination(source: Path, arguments: argparse.Namespace) -> Path:
    if arguments.out:
        return Path(arguments.out)
    if arguments.out_dir:
        return Path(arguments.out_dir, source.name)
    return source.parent / f"{source.stem}.linked{source.suffix}"


def _misuse(jobs: list[Job], arguments: argparse.Namespace) -> str | None:
    report = arguments.report
    if arguments.out and len(jobs) > 1:
        return "-o takes one FILE; for several, use --out-dir"
    if report and report.suffix.lower() not in FORMATS:
        return "the name of the --report must end in .json or .html"
    sources = {job.source.resolve() for job in jobs}
    destinations = Counter(path.resolve() for path in [*(job.destination for job in jobs), report] if path)
    for path, times in destinations.items():
        if times > 1:
            return f"two results would both be written to {path}; rename one, or link them separately"
        if path in sources and not (arguments.out and path == arguments.out.resolve()):
            return f"{path} is an input and would be overwritten; choose another --out-dir, or name it with -o"
    return None


def _summary(outcome: Outcome) -> str:
    if outcome.error:
        return f"attestary: {outcome.file}: {outcome.error}"
    counts = {"link": outcome.link_count, "finding": len(outcome.findings)}
    totals = ", ".join(f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
    renumbering = (one.text for one in outcome.findings if one.code.endswith("renumbered"))
    return ". ".join([f"{outcome.output}: {totals}", *renumbering])
