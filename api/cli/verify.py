from argparse import ArgumentParser, Namespace
from pathlib import Path

from attestary.api.cli.store_options import add_data_option, open_existing
from attestary.commands.ports.files import Damaged
from attestary.domain.errors import Malformed
from attestary.domain.text_decoding import decode_text
from attestary.domain.trails.notes import Broken, Checkpoint, VerifierKey, succession
from attestary.infra.bundles.verification import verify_bundle
from attestary.infra.files.vault import file_of
from attestary.infra.store.raw import StoredEvent
from attestary.infra.store.verification import verify_store


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("bundle", metavar="BUNDLE", nargs="?", type=Path, help="default: the whole store")
    parser.add_argument("--key", metavar="VKEY", help="the verifier key that you trust, or a file that holds it")
    parser.add_argument("--since", metavar="CHECKPOINT_FILE", type=Path, help="a checkpoint that you kept earlier")
    add_data_option(parser)


def run(arguments: Namespace) -> int:
    key = arguments.key
    if key is not None:
        key = VerifierKey.parse(key if key.count("+") >= 2 else _text_of(Path(key)))
    since = _text_of(arguments.since) if arguments.since else None
    print(_of_bundle(arguments.bundle, key, since) if arguments.bundle else _of_store(arguments, key, since))
    if since:
        print("The history extends the kept checkpoint.")
    return 0


def _of_bundle(path: Path, key: VerifierKey | None, since: str | None) -> str:
    checkpoint, signer, erased, withheld, files = verify_bundle(path, key, since)
    trust = "" if key or since else "\nThat key came from the bundle itself. To prove who signed, pass --key."
    return (
        f"Verified trail {checkpoint.trail}: {checkpoint.size} events ({erased} erased, {withheld} withheld) "
        f"and {files} files.\nSigned by {signer}{trust}"
    )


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


def _text_of(path: Path) -> str:
    """As a shell or an editor may have saved it: with a BOM, in UTF-16, with CRLF, or without the last line break."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise Malformed("unreadable", f"{path} cannot be read: {error.strerror}.") from None
    return decode_text(data).text.replace("\r\n", "\n").strip() + "\n"
