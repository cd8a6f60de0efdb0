"""Links manuscripts whose citations a reference manager wrote, and scores the links against the manager's data.

    python -m tests.benchmarks.linking_manuscripts FOLDER [--errors] [--libreoffice]

The linker gets each file with those fields flattened to plain text. A link inside a citation is right when it lands
on a paragraph that prints the title and author of one of that citation's works. A work is found when a link or a
range in its citation reaches such a paragraph. A citation counts only if each of its works has one.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from lxml import etree

from tests.linking.documents import W, link, scan, unzipped, zipped

FLATTENED = re.compile(r"\s*(ADDIN|CITATION|BIBLIOGRAPHY|HYPERLINK \\l \"_ENREF)")


def flatten(data):
    """The file with no field, control or link of a reference manager, and with the same text."""
    parts = unzipped(data)
    for name in {"word/document.xml", "word/footnotes.xml", "word/endnotes.xml"} & parts.keys():
        root, open_fields = etree.fromstring(parts[name]), []
        for mark in list(root.iter(f"{W}fldChar", f"{W}instrText", f"{W}delInstrText")):
            kind = mark.get(f"{W}fldCharType")
            if kind == "begin":
                open_fields.append([])
            if open_fields:
                open_fields[-1].append(mark)
            if kind == "end" and open_fields:
                marks = open_fields.pop()
                if FLATTENED.match("".join(one.text or "" for one in marks)):
                    for one in marks:
                        one.getparent().remove(one)
        for element in root.iter(f"{W}sdt", f"{W}sdtContent", f"{W}fldSimple", f"{W}hyperlink"):
            is_managers = FLATTENED.match(element.get(f"{W}instr", "")) or "_ENREF" in element.get(f"{W}anchor", "")
            if is_managers or "sdt" in element.tag:
                element.tag = "unwrap"
        etree.strip_elements(root, f"{W}sdtPr", f"{W}sdtEndPr")
        etree.strip_tags(root, "unwrap")
        parts[name] = etree.tostring(root)
    return zipped(parts)


def letters(text):
    return re.sub(r"<[^>]{1,20}>|[\W_]", "", text.casefold())


def score(path, errors):
    original = path.read_bytes()
    unflattened, analysis = scan(original).analysis, scan(flatten(original)).analysis
    keyed, citations = unflattened.paragraphs, [one for one in unflattened.mentions if one.kind == "cite"]
    if 2 * sum(one.verdict.is_stale for one in citations) > len(citations):
        print(f"Left out: {path.name}, in which most numbers disagree with their own fields.")
        return None
    assert [one.text for one in keyed] == [one.text for one in analysis.paragraphs], path
    # A reference prints its work's title and author, and never cites.
    printed = {at: letters(one.text) for at, one in enumerate(keyed) if not one.citations and one.role != "contents"}
    counts = Counter()
    for at, paragraph in enumerate(keyed):
        for start, end, works, _ in paragraph.citations:
            signs = [(letters(work.title)[:80], letters(work.author)) for work in works]
            wanted = [
                {where for where, text in printed.items() if len(title) > 8 and title in text and author in text}
                for title, author in signs
            ]
            if not wanted or not all(wanted) or start == end:
                continue
            inside = [one for one in analysis.mentions if (at, start) < one.place[::2] and one.place[:2] < (at, end)]
            ready = [one for one in inside if one.verdict.status == "ready" and one.kind == "cite"]
            landed = [analysis.places[one.verdict.target_id].paragraph for one in ready]
            ranged = [analysis.places[target].paragraph for one in ready for target in one.implied]
            wrong = sum(not any(where in places for places in wanted) for where in landed)
            missed = sum(places.isdisjoint([*landed, *ranged]) for places in wanted)
            counts.update(made=len(landed), wrong=wrong, wanted=len(wanted), missed=missed)
            if errors and (wrong or missed):
                shown = f"{paragraph.text[max(start - 30, 0) : start]}«{paragraph.text[start:end]}»"
                reasons = {one.verdict.reason for one in inside} - {None}
                print(f"{wrong} wrong, {missed} missed\t{path.name}\t{shown}\t{' '.join(reasons)}")
    return counts


def read_differently(paths):
    """The files whose text LibreOffice reads differently once they are linked, fields and all."""
    with tempfile.TemporaryDirectory() as folder:
        for number, path in enumerate(paths):
            Path(folder, f"{number}a.docx").write_bytes(path.read_bytes())
            Path(folder, f"{number}b.docx").write_bytes(link(path.read_bytes(), doi=True))
        files = sorted(one.name for one in Path(folder).iterdir())
        command = [
            "soffice",
            f"-env:UserInstallation=file://{folder}/profile",
            "--headless",
            "--convert-to",
            "txt:Text",
        ]
        subprocess.run([*command, *files], cwd=folder, check=True, capture_output=True)
        return [
            path.name
            for number, path in enumerate(paths)
            if Path(folder, f"{number}a.txt").read_bytes() != Path(folder, f"{number}b.txt").read_bytes()
        ]


def main(given=()):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--errors", action="store_true", help="list each citation with a wrong or missed link")
    parser.add_argument("--libreoffice", action="store_true", help="also compare each file's text in LibreOffice")
    arguments = parser.parse_args(given)
    if not arguments.folder:
        print("Skipped: it needs a folder of manuscripts.")
        return
    paths = sorted(arguments.folder.glob("*.docx"))
    scores = [counts for path in paths if (counts := score(path, arguments.errors))]
    total = sum(scores, Counter())
    if scores:
        print(
            f"{len(scores)} manuscripts: precision {1 - total['wrong'] / total['made']:.2%} of {total['made']}", end=""
        )
        print(f", recall {1 - total['missed'] / total['wanted']:.2%} of {total['wanted']}")
    if arguments.libreoffice:
        print(f"Of {len(paths)} files, LibreOffice reads these differently: {read_differently(paths) or 'none'}")


if __name__ == "__main__":
    main(sys.argv[1:])
