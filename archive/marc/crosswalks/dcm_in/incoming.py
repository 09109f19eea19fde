"""A DCM description on its way in, and what becomes of the values that have no home."""

import re
from collections.abc import Iterable

from lxml import etree

from archive.marc.crosswalks.coded_fields import VIDEO_RECORD, our_leader
from archive.marc.crosswalks.conversion import Conversion, Subfields
from archive.marc.crosswalks.dcm_in.items import Unit, name_of
from archive.marc.crosswalks.pbcore_in.amounts import names_money
from archive.marc.crosswalks.times import moment_of
from archive.marc.received import Kept, Received
from archive.marc.records import make_record
from archive.notation.messages import Message

_TIME_OF_DAY = re.compile(r"(?<=[\d日])(?:[ T]|(?<=日))(?:[上下]午 ?)?\d{1,2}[:：]\d\d.*")
# What .NET, SQL Server and Delphi write for a date that nobody has entered.
_NO_DATE = re.compile(r"(?:000[01]|1753|1900)\D0?[01]\D0?[01]日?|1899\D12\D3[01]日?")


class IncomingDcm(Conversion):
    """A conversion that takes items from the ``program`` and the units below it.

    Its guesses, and the names of what has no home, are noted in ``received``.
    """

    def __init__(self, top_unit: etree._Element, received: Received) -> None:
        # There is no source record, so an empty one stands in.
        super().__init__(make_record(our_leader("n", VIDEO_RECORD, "m"), []))
        self.program = Unit(top_unit)
        self.received = received
        # The program's length in frames, or 0 if it states none.
        self.frames = 0
        # Several steps fill each of these two fields.
        self.for_960: Subfields = []
        self.amounts: list[str] = []
        self._local_notes: set[tuple[str, str]] = set()

    def add_each(self, tag: str, indicators: str, texts: Iterable[str]) -> None:
        """Add a field for each different text, with that as its ``$a``."""
        for text in dict.fromkeys(texts):
            self.add(tag, indicators, [("a", text)])

    def take_day(self, unit: Unit, *names: str) -> str:
        """Return the first of these dates as ``20090401``, or as it stands if it is unreadable.

        Its time of day is left out, since that only says when somebody catalogued it.
        """
        text = unit.take_first(*names)
        without_time = _TIME_OF_DAY.sub("", text)
        if _NO_DATE.fullmatch(without_time):
            message = Message("The date “%(text)s” is a placeholder, and was left out.", text=text)
            self.received.warn(message)
            return ""
        moment = moment_of(without_time)
        if moment is None:
            return text
        if moment.is_century_guessed and moment.doubt:
            self.received.warn(moment.doubt)
        return str(moment)[: len("YYYYMMDD")]

    def keep_untaken(self, unit: Unit, level_word: str = "") -> None:
        """Keep all that no step has taken from the unit. Call it once the steps are done with it.

        ``level_word`` goes before each name, as in ``片段/画面质量``.
        """
        for item in unit.untaken():
            name = f"{level_word}/{item.name}" if level_word else item.name
            if names_money(item.name):
                # A local note is searched and shown to all staff, which a price must not be.
                self.amounts.append(f"{name}：{item.value}")
            else:
                self.keep_as_local_note(name, item.value)
        self.leave_in_original(unit.unread)

    def keep_as_local_note(self, name: str, value: str) -> None:
        """Keep a value in a 990, where a search finds it and partners do not get it."""
        if (name, value) not in self._local_notes:
            self._local_notes.add((name, value))
            self.add("990", "  ", [("a", name), ("b", value)])
        self.received.homeless.add((Kept.AS_LOCAL_NOTE, name))

    def leave_in_original(self, elements: Iterable[etree._Element]) -> None:
        """Note that these elements, such as lists of keyframes, are in the original alone."""
        for element in elements:
            if "".join(element.itertext()).strip():
                self.received.homeless.add((Kept.IN_ORIGINAL, name_of(element)))
