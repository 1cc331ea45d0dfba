"""The part of one load that concerns a region's files, and the stocks that `--add-stocks` defines."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from assess.ingest.common.vocabulary import SYNONYMS
from assess.ingest.files.opening import OpenFile
from assess.ingest.regions import illustrations, tables
from assess.ingest.regions.sheet import Rows
from assess.ingest.regions.stocks import Directory
from assess.records.inputs import Stock
from assess.records.loading import ReadOptions


def for_other_tables(options: ReadOptions) -> ReadOptions:
    """The options less the kinds and fields that only a region's tables have."""
    ours = tables.FIELDS - {*SYNONYMS, "ignore"}
    columns = {header: "ignore" if name in ours else name for header, name in options.columns.items()}
    return replace(options, kind=None if tables.asked_kind(options.kind) else options.kind, columns=columns)


class RegionLoad:
    def __init__(self, options: ReadOptions, stocks: Iterable[Stock]) -> None:
        self.options = options
        self.directory = Directory(stocks)
        self._defined = Rows("stocks")

    def read_tables(self, files: Iterable[OpenFile]) -> None:
        """Their grids are taken from the files."""
        every = list(files)
        for file in every:
            batches, file.grids = tables.read_region_tables(
                file.grids, self.options, self.directory, file.log
            )
            file.batches += batches
        kinds = {batch.kind for file in every for batch in file.batches}
        if self.options.as_inputs and every and "summaries" not in kinds:
            every[0].log.warn("--as-inputs does nothing here: it is for a region's summary table.")
        if self.options.stock and every:
            self.add_stock(self.options.stock)

    def add_stock(self, name: str) -> str | None:
        """The id of a stock that another table names, if it is known or may be added."""
        if not self.options.add_stocks or self.directory.is_shared(name) or not any(map(str.isalpha, name)):
            return None
        return self.directory.find(name) or self.directory.define(name, 1, self._defined, regime=None)

    def finish(self, file: OpenFile, path: Path) -> None:
        """Once the rest of a file is read: the stocks that it added, and its text's images."""
        for _, suggestion in self.directory.renamings(
            self._defined, {row["stock"] for _, row in self._defined.rows}
        ):
            file.log.warn(suggestion)
        file.batches[:0] = self._defined.batches(None)
        self._defined = Rows("stocks")
        for at, batch in enumerate(file.batches):
            if batch.kind == "narratives":
                texts = batch.columns["text"]
                for text in texts:
                    illustrations.check_marks(text, file.log)
                images = [illustrations.stored_images(text, path.parent, file.log) for text in texts]
                file.batches[at] = replace(batch, columns={**batch.columns, "images": images})
