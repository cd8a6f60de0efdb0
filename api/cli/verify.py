from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from attestary.api.cli.given_files import bytes_of, key_in, text_of
from attestary.api.cli.store_options import add_data_option, open_existing
from attestary.commands.ports.files import Damaged
from attestary.domain.trails.notes import Broken, Checkpoint, VerifierKey, succession
from attestary.infra.bundles.verification import Verified, verify_bundle
from attestary.infra.files.vault import file_of
from attestary.infra.store.raw import StoredEvent
from attestary.infra.store.verification import verify_store
from attestary.infra.timestamps.certificates import read_roots


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("bundle", metavar="BUNDLE", nargs="?", type=Path, help="default: the whole store")
    parser.add_argument("--key", metavar="VKEY", help="the verifier key that you trust, or a file that holds it")
    parser.add_argument("--since", metavar="CHECKPOINT_FILE", type=Path, help="a checkpoint that you kept earlier")
    meaning = "the root certificate of a time authority that you trust; may be given more than once"
    parser.add_argument("--tsa-root", metavar="FILE", type=Path, action="append", default=[], help=meaning)
    add_data_option(parser)


def run(arguments: Namespace) -> int:
    if arguments.tsa_root and not arguments.bundle:
        arguments.parser.error("--tsa-root checks the timestamps of a bundle, so name one")
    key, since = key_in(arguments.key), text_of(arguments.since) if arguments.since else None
    print((_of_bundle if arguments.bundle else _of_store)(arguments, key, since))
    if since:
        print("The history extends the kept checkpoint.")
    return 0


def _of_bundle(arguments: Namespace, key: VerifierKey | None, since: str | None) -> str:
    roots = [root for path in arguments.tsa_root for root in read_roots(bytes_of(path), str(path))]
    verified = verify_bundle(arguments.bundle, key, since, roots)
    lines = [
        f"Verified trail {verified.checkpoint.trail}: {verified.checkpoint.size} events "
        f"({verified.erased} erased, {verified.withheld} withheld) and {verified.files} files.",
        f"Signed by {verified.key}",
    ]
    if not (key or since):
        lines.append("That key came from the bundle itself. To prove who signed, pass --key.")
    return "\n".join([*lines, *_about_timestamps(verified, has_roots=bool(roots))])


def _about_timestamps(verified: Verified, *, has_roots: bool) -> Iterator[str]:
    for number, checkpoint, time, authority in verified.timestamps:
        yield f"Timestamp {number}: the first {checkpoint.size} events existed by {time}, says {authority}."
    if verified.timestamps and has_roots:
        yield "Each authority's certificate leads to a root that you gave. Revocation was not looked up."
    elif verified.timestamps:
        yield "The authority was not checked, so anyone may have made these timestamps. To check it, pass --tsa-root."
    elif has_roots:
        yield "The bundle holds no timestamp, so all its times are the server's word."


def _of_store(arguments: Namespace, key: VerifierKey | None, since: str | None) -> str:
    with open_existing(arguments) as services:

        def check_file(row: StoredEvent) -> None:
            try:
                services.files.open(file_of(row))
            except Damaged as damage:
                raise Broken(
                    f"{damage} Event {row.idx} of trail {row.trail} stored it, as {file_of(row).sha256}."
                ) from None

        keys = succession(services.signing.current()[1])
        if key and key not in keys:
            raise Broken("The given key was never this store's.")
        kept = None if since is None else Checkpoint.read(since, keys, "The kept checkpoint")
        with services.store.database.connect() as sql:
            tally = verify_store(sql, check_file, kept)
    return f"Verified {tally.trails} trails: {tally.events} events ({tally.erased} erased) and {tally.files} files."
