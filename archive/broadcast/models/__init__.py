"""Channels, the airings on them, the licences that allow a program to air, and changes of plan."""

from archive.broadcast.models.airings import AIRABLE_TYPES, Airing, RemovedAiring
from archive.broadcast.models.channels import LONGEST_CHANNEL_NAME, Channel
from archive.broadcast.models.licences import Licence
from archive.broadcast.models.plan_changes import PlanChange, PlanChangeItem
from archive.broadcast.models.title_links import TitleLink

__all__ = [
    "AIRABLE_TYPES", "LONGEST_CHANNEL_NAME", "Airing", "Channel", "Licence", "PlanChange",
    "PlanChangeItem", "RemovedAiring", "TitleLink",
]  # fmt: skip
