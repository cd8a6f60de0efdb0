"""The operator's commands for the research library."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import get_args

from attestary.api.areas import open_services
from attestary.api.cli.library_import import embed_with_progress, import_files
from attestary.api.cli.store_options import add_data_option, open_existing, settings_of
from attestary.api.http.bodies import decode_json
from attestary.commands.context import Context
from attestary.commands.library.articles import change_articles, correct_article, merge_articles
from attestary.commands.library.rules import load_rules
from attestary.commands.ports.store import Step
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import NotFound
from attestary.domain.library.exports import EXPORTERS
from attestary.domain.library.record import Audience
from attestary.domain.library.rules import Rules
from attestary.infra.library.model_files import USUAL_MODEL, install_model
from attestary.projections.library.articles import ArticleRow
from attestary.projections.library.duplicates import duplicate_pairs
from attestary.projections.library.exports import library_export


def configure(parser: ArgumentParser) -> None:
    choices = parser.add_subparsers(required=True, metavar="ACTION")

    def add(name: str, action: Callable[[Namespace], int]) -> ArgumentParser:
        subparser = choices.add_parser(name, help=action.__doc__, description=action.__doc__)
        subparser.set_defaults(action=action)
        add_data_option(subparser)
        return subparser

    importing = add("import", import_files)
    importing.add_argument("files", nargs="+", type=Path, metavar="FILE")
    importing.add_argument("--article", default="", help="for one PDF: its article's id, slug, DOI or PMID")
    importing.add_argument("--audience", choices=get_args(Audience), help="who may read the PDFs (default: members)")
    add("export", _export).add_argument("--format", choices=list(EXPORTERS), default="ris")
    add("duplicates", _duplicates)
    merging = add("merge", _merge)
    merging.add_argument("article", help="the duplicate's id, slug, DOI or PMID")
    merging.add_argument("into", help="that of the article to keep")
    add("rules", _rules).add_argument("file", type=Path, metavar="FILE")
    add("model", _model).add_argument("source", nargs="?", default=USUAL_MODEL, metavar="NAME_OR_FOLDER")
    add("embed", _embed)
    for name, action in ("retract", _retract), ("reinstate", _reinstate):
        add(name, action).add_argument("article", help="its id, slug, DOI or PMID")


def run(arguments: Namespace) -> int:
    return int(arguments.action(arguments))


def _rules(arguments: Namespace) -> int:
    """replace the guardrails and facts with those of a JSON file"""
    try:
        rules: Rules = decode_json(arguments.file.read_bytes(), Rules, str(arguments.file))
    except OSError as error:
        raise NotFound("not_found", f"{arguments.file} cannot be read: {error.strerror}.") from error
    with open_services(settings_of(arguments)) as services:
        services.store.change(SYSTEM, partial(load_rules, rules=rules))
    print(f"Guardrails: {len(rules.guardrails)}. Facts: {len(rules.facts)}.")
    return 0


def _model(arguments: Namespace) -> int:
    """install an embedding model from the Hugging Face Hub or a folder, and embed the articles"""
    from attestary.infra.library.embedder import Embedder

    install_model(settings_of(arguments), arguments.source, check=Embedder)
    return _embed(arguments)


def _embed(arguments: Namespace) -> int:
    """embed the articles that the present model has not seen"""
    with open_services(settings_of(arguments)) as services:
        print(f"Articles embedded: {embed_with_progress(services)}.")
    return 0


def _export(arguments: Namespace) -> int:
    """write the published articles to standard output as RIS, BibTeX or CSL JSON"""
    with open_existing(arguments) as services:
        sys.stdout.buffer.writelines(library_export(services.store.reader, EXPORTERS[arguments.format]))
    return 0


def _duplicates(arguments: Namespace) -> int:
    """list the pairs of articles that may be one work"""
    with open_existing(arguments) as services:
        pairs, total = duplicate_pairs(services.store.reader)
    for *rows, reason in pairs:
        print(
            reason.replace("_", " "),
            *(f"  {row.id}  {row.record.year or '    '}  {row.record.heading}" for row in rows),
            sep="\n",
        )
    print(f"Likely duplicates: {total}.")
    return 0


def _merge(arguments: Namespace) -> int:
    """merge an article into another"""
    row = _change(arguments, partial(merge_articles, name=arguments.article, into=arguments.into))
    print(f"{arguments.article} now leads to {row.id}.")
    return 0


def _retract(arguments: Namespace) -> int:
    """take an article out of lists and answers"""
    return _set_retracted(arguments, True)


def _reinstate(arguments: Namespace) -> int:
    """publish an article that was marked as retracted"""
    return _set_retracted(arguments, False)


def _set_retracted(arguments: Namespace, is_retracted: bool) -> int:
    row = _change(arguments, partial(correct_article, name=arguments.article, values={}, is_retracted=is_retracted))
    print(f"{row.id} is {row.status}.")
    return 0


def _change(arguments: Namespace, step: Step[ArticleRow]) -> ArticleRow:
    with open_existing(arguments) as services:
        row = change_articles(Context(services.store, SYSTEM), services.library, step)
        embed_with_progress(services)
    return row
