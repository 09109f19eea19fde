from archive.exchange.models.exports import ExportFile
from archive.exchange.models.imports import (
    COUNTS,
    Conflict,
    ImportBatch,
    ImportItem,
    ImportProblem,
    PreviewMatch,
    ScheduleItem,
    SheetColumn,
)
from archive.exchange.models.partners import Partner

__all__ = [
    "COUNTS", "Conflict", "ExportFile", "ImportBatch", "ImportItem", "ImportProblem", "Partner",
    "PreviewMatch", "ScheduleItem", "SheetColumn",
]  # fmt: skip
