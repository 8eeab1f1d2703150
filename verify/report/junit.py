"""`junit.xml`: a refuted claim is a failure, an undecided one an error, a cited one skipped."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from verify.audit.record import Audit
from verify.printable import printable
from verify.report import wording

_ELEMENTS = {"refuted": "failure", "undecided": "error", "cited": "skipped"}


def junit_page(audit: Audit) -> str:
    record, counts = audit.record, wording.counts(audit.record)
    title = record["subject"]["title"] or "audit"
    totals = {
        "name": title,
        "tests": str(len(record["claims"])),
        "failures": str(counts.get("refuted", 0)),
        "errors": str(counts.get("undecided", 0)),
        "time": f"{sum(audit.seconds.values()):.3f}",
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals, skipped=str(counts.get("cited", 0)))
    for claim in record["claims"]:
        seconds = f"{audit.seconds[claim['id']]:.3f}"
        case = SubElement(suite, "testcase", classname=title, name=claim["id"], time=seconds)
        if tag := _ELEMENTS.get(claim["verdict"]):
            message = f"{claim['verdict']}: {claim['reason']}".partition("\n")[0]
            SubElement(case, tag, message=message).text = claim["reason"]
        lines = [claim["title"], claim["statement"], wording.standing_text(claim), claim["reason"]]
        SubElement(case, "system-out").text = "\n".join(filter(None, lines))
    indent(root)
    return printable(f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n')
