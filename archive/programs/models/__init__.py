"""The catalog's tables: programs and their revisions, the rows of blocks, and the shared lists."""

from archive.programs.models.authorities import Column, Heading, HeadingKey
from archive.programs.models.bulk_edit import BulkEdit, BulkEditItem
from archive.programs.models.cnmarc import (
    Classification,
    Holding,
    Isrc,
    Language,
    Name,
    Note,
    OtherTitle,
    PhysicalDescription,
    Publication,
    Series,
    SetLink,
    Source,
    StandardNumber,
    Subject,
    Title,
    Version,
)
from archive.programs.models.coded import DiscCarrier, GeneralData, VideoCarrier
from archive.programs.models.desk import Cataloguing, SavedSearch, StationTemplate
from archive.programs.models.merges import DistinctPair, Merge
from archive.programs.models.nanjing import (
    Attachment,
    Award,
    Copyright,
    Details,
    HostLink,
    Mention,
    Review,
    Shot,
)
from archive.programs.models.program import (
    HistoryNote,
    NumberSeries,
    Program,
    Revision,
    StaleProgram,
)
from archive.programs.models.remembered import RememberedFact
from archive.programs.models.rows import BlockRow
from archive.programs.models.search import FacetTotal, SearchEntry
from archive.programs.models.sets import ProgramSet
from archive.programs.models.vocabulary import Term

__all__ = [
    "Attachment",
    "Award",
    "BlockRow",
    "BulkEdit",
    "BulkEditItem",
    "Cataloguing",
    "Classification",
    "Column",
    "Copyright",
    "Details",
    "DiscCarrier",
    "DistinctPair",
    "FacetTotal",
    "GeneralData",
    "Heading",
    "HeadingKey",
    "HistoryNote",
    "Holding",
    "HostLink",
    "Isrc",
    "Language",
    "Mention",
    "Merge",
    "Name",
    "Note",
    "NumberSeries",
    "OtherTitle",
    "PhysicalDescription",
    "Program",
    "ProgramSet",
    "Publication",
    "RememberedFact",
    "Review",
    "Revision",
    "SavedSearch",
    "SearchEntry",
    "Series",
    "SetLink",
    "Shot",
    "Source",
    "StaleProgram",
    "StandardNumber",
    "StationTemplate",
    "Subject",
    "Term",
    "Title",
    "Version",
    "VideoCarrier",
]  # fmt: skip
