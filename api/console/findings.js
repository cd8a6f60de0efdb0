// A case's findings, each shown where it can be mended.
import { badge, el } from "./dom.js";

const ABOUT_THE_LETTER =
  /^(quotation_|page_|missing_exhibit|unclear_citation|stale_citation|open_comments|letter_|already_filed)/;

export function tabOf({ code, docId }) {
  if (ABOUT_THE_LETTER.test(code) || (code === "tracked_changes" && !docId)) return "letter";
  return docId || code === "gap_in_numbers" ? "evidence" : "";
}

export const findingsOn = (tab, { checks }) => checks.findings.filter((finding) => tabOf(finding) === tab);

export const findingLine = ({ severity, text }, ...more) =>
  el(".finding", badge(severity, severity === "error" ? "bad" : "warn"), el("span.grow", text, more));
