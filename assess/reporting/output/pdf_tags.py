"""Completes WeasyPrint's tags where PDF/UA asks for more.

WeasyPrint gives a heading that spans columns to the first of them only, gives headings no scope, builds
no index of their identifiers, and leaves running heads as content that no tag owns.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pydyf  # type: ignore[import-untyped]


def complete_tags(document: Any, pdf: Any) -> None:
    root = _resolve(pdf, pdf.catalog["StructTreeRoot"])
    tables = [item for item in pdf.objects if isinstance(item, dict) and item.get("S") == "/Table"]
    headings = sorted(heading for table in tables for heading in _link_headings(pdf, table))
    if headings:
        names = (part for name, reference in headings for part in (pydyf.String(name), reference))
        root["IDTree"] = pydyf.Dictionary({"Names": pydyf.Array(names)})
    owners = _resolve(pdf, root["ParentTree"])["Nums"][1::2]
    tree = set(_children(pdf, root)[0]["K"])
    for page, owned in zip(pdf.page_references, owners, strict=False):
        _mark_artifacts(pdf, _resolve(pdf, _resolve(pdf, page)["Contents"]), owned, tree)


def _resolve(pdf: Any, reference: bytes) -> Any:
    return pdf.objects[int(reference.split()[0])]


def _children(pdf: Any, element: Any) -> list[Any]:
    return [_resolve(pdf, child) for child in element.get("K", ()) if isinstance(child, bytes)]


def _rows(pdf: Any, element: Any) -> Iterator[Any]:
    for child in _children(pdf, element):
        if child.get("S") == "/TR":
            yield child
        elif child.get("S") in ("/THead", "/TBody", "/TFoot"):
            yield from _rows(pdf, child)


def _link_headings(pdf: Any, table: Any) -> Iterator[tuple[str, bytes]]:
    """Give each heading its scope and each cell its headings. Yields the headings' identifiers."""
    above: defaultdict[int, list[Any]] = defaultdict(list)
    for row in _rows(pdf, table):
        heads_columns = _resolve(pdf, row["P"])["S"] == "/THead"
        beside: list[Any] = []
        column = 0
        for cell in (child for child in _children(pdf, row) if child.get("S") in ("/TH", "/TD")):
            spanned = range(column, column + cell["A"].get("ColSpan", 1))
            column = spanned.stop
            if cell["S"] == "/TD":
                cell["A"]["Headers"] = pydyf.Array([*beside, *(name for at in spanned for name in above[at])])
                continue
            cell["A"]["Scope"] = "/Column" if heads_columns else "/Row"
            for headed in [above[at] for at in spanned] if heads_columns else [beside]:
                headed.append(cell["ID"])
            yield cell["ID"].string, cell.reference


def _mark_artifacts(pdf: Any, content: Any, owners: list[bytes], tree: set[bytes]) -> None:
    """Turn marked content that is outside the tag tree into pagination artifacts."""
    outside = {at for at, owner in enumerate(owners) if _outermost(pdf, owner) not in tree}
    for at, operand in enumerate(content.stream):
        if isinstance(operand, dict) and operand.get("MCID") in outside:
            owners[operand["MCID"]] = b"null"
            content.stream[at - 1 : at + 1] = "/Artifact", pydyf.Dictionary({"Type": "/Pagination"})


def _outermost(pdf: Any, reference: bytes) -> bytes:
    """The element's ancestor just below the document."""
    while _resolve(pdf, parent := _resolve(pdf, reference)["P"])["S"] != "/Document":
        reference = parent
    return reference
