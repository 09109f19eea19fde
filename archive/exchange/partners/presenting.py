"""A program as CNMARC, MARC 21, PBCore or Dublin Core, for one audience.

Nothing is decided here about what may be seen. Each conversion starts from what ``sharing`` has
left of the record. Where that is laid over the MARC 21 or PBCore that the record came as, whatever
``sharing`` has cut counts as removed by an edit, and leaves the original too.
"""

import copy
from collections import Counter
from functools import cached_property

from lxml import etree
from pymarc import Record

from archive.exchange.partners.sharing import Audience
from archive.marc.crosswalks.cnmarc import to_cnmarc
from archive.marc.crosswalks.dublin_core import to_dublin_core
from archive.marc.crosswalks.marc21_in import from_marc21
from archive.marc.crosswalks.marc21_out import to_marc21
from archive.marc.crosswalks.originals.losses import Losses
from archive.marc.crosswalks.originals.marc21 import edit_marc21
from archive.marc.crosswalks.originals.pbcore import edit_pbcore
from archive.marc.crosswalks.originals.pbcore_rights import remove_amounts
from archive.marc.crosswalks.outgoing import DiscTerms, Outgoing
from archive.marc.crosswalks.pbcore_in import homeless_in_pbcore
from archive.marc.crosswalks.pbcore_out import to_pbcore
from archive.marc.crosswalks.pbcore_out.media_types import UNREGISTERED, media_type_of
from archive.marc.crosswalks.pbcore_out.outgoing import Instantiation, OutgoingPbcore
from archive.marc.identity import says_the_same
from archive.marc.records import pack, unpack
from archive.media.models import Copy, MediaFile
from archive.media.tapes.copies import carrier_label
from archive.notation.lengths import Length
from archive.programs.access import SubfieldPlace
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.models import Program, Term

_AMOUNT = SubfieldPlace("965", "c")


class Presenter:
    """Converts the programs of one export or reply.

    ``homeless`` counts, by field, the records that had the field and could not carry it over.
    ``left_behind`` counts the same for the parts of the MARC 21 or PBCore that they came as.
    """

    def __init__(self, audience: Audience) -> None:
        self.audience = audience
        self.homeless: Counter[str] = Counter()
        self.left_behind: Counter[str] = Counter()
        self._vocabularies = Vocabularies()

    def visible(self, program: Program) -> Record:
        """Return as much of the program's record as the audience may see, unconverted."""
        return self.audience.visible_record(program)

    def cnmarc(self, program: Program) -> str:
        """Return the packed record, in the Nanjing format unless the profile is "cnmarc"."""
        if self.audience.sees_everything:
            return program.marc
        if self.audience.profile != "cnmarc":
            return pack(self.visible(program))
        conversion = self._conversion_of(program)
        record = to_cnmarc(conversion)
        self.homeless.update(conversion.homeless())
        return pack(record)

    def as_plain_cnmarc(self, visible: Record) -> Record:
        """Convert part of a ``visible`` record in the Nanjing format, and count nothing."""
        return to_cnmarc(Outgoing(visible, self._disc_terms, extended=True))

    def marc21(self, program: Program) -> str:
        """Return packed MARC 21. A record that came as that is its original, with our edits."""
        if _is_as_it_came(program, "marc21"):
            return self.audience.visible_marc21_original(program)
        conversion = self._conversion_of(program)
        if program.foreign_form != "marc21":
            record = to_marc21(conversion)
            self.homeless.update(conversion.homeless())
            self._note_left_in_original(program)
            return pack(record)

        record = unpack(program.foreign_record)
        imported = Outgoing(
            unpack(program.source_marc), self._disc_terms, extended=conversion.extended
        )
        self._note(edit_marc21(record, imported, conversion))
        if not self.audience.sees("local_fields"):
            self._note_withheld(program, conversion.source)
            # No conversion gives back a tag such as OWN, so none can show that it was cut.
            record.fields = [field for field in record.fields if field.tag.isdigit()]
        # The result must also pass whatever an unedited original must.
        edited = copy.copy(program)
        edited.foreign_record = pack(record)
        return self.audience.visible_marc21_original(edited)

    def pbcore(self, program: Program) -> etree._Element:
        """Return a PBCore description, which also lists the program's copies and files.

        A record that came as PBCore is its original with our edits, if the audience may have that.
        """
        has_original = program.foreign_form == "pbcore" and self.audience.sees_pbcore_original
        if has_original and _is_as_it_came(program, "pbcore"):
            return self._without_hidden_amounts(etree.fromstring(program.foreign_record))
        conversion = OutgoingPbcore(
            self.visible(program),
            self._disc_terms,
            extended=_is_nanjing(program),
            held=self._copies_and_files(program),
        )
        if not has_original:
            description = to_pbcore(conversion)
            self.homeless.update(conversion.homeless())
            self._note_left_in_original(program)
            return description

        description = etree.fromstring(program.foreign_record)
        imported = OutgoingPbcore(
            unpack(program.source_marc), self._disc_terms, extended=conversion.extended
        )
        self._note(edit_pbcore(description, imported, conversion))
        return self._without_hidden_amounts(description)

    def dublin_core(self, program: Program, root_namespace: str) -> etree._Element:
        """Return Dublin Core, within a ``dc`` element of this namespace."""
        return to_dublin_core(self._conversion_of(program), root_namespace)

    def _without_hidden_amounts(self, original: etree._Element) -> etree._Element:
        if not self.audience.sees("amounts") or _AMOUNT in self.audience.hidden:
            remove_amounts(original)
        return original

    def _conversion_of(self, program: Program) -> Outgoing:
        return Outgoing(self.visible(program), self._disc_terms, extended=_is_nanjing(program))

    def _note(self, losses: Losses) -> None:
        self.homeless.update(losses.homeless)
        self.left_behind.update(losses.left_behind)

    def _note_withheld(self, program: Program, visible: Record) -> None:
        """Count the fields that an export without a partner has only while they are unedited."""
        if self.audience.partner is None:
            stored = {field.get("a", "") for field in program.record.get_fields("886")}
            shown = {field.get("a", "") for field in visible.get_fields("886")}
            self.left_behind.update(tag for tag in stored if tag not in shown or not tag.isdigit())

    def _note_left_in_original(self, program: Program) -> None:
        """Count what only the program's original says, for an export that goes without that."""
        if program.foreign_form == "pbcore":
            self.left_behind.update(homeless_in_pbcore(etree.fromstring(program.foreign_record)))
        elif program.foreign_form == "marc21":
            # A whole field is carried in an 886, which the conversion has counted.
            names = from_marc21(unpack(program.foreign_record)).homeless
            self.left_behind.update(name for name in names if "$" in name)

    @cached_property
    def _disc_terms(self) -> DiscTerms:
        terms: dict[str, dict[str, str]] = {}
        for term in Term.objects.filter(vocabulary__startswith="disc_"):
            terms.setdefault(term.vocabulary, {})[term.value] = term.label_zh
        return terms

    def _copies_and_files(self, program: Program) -> list[Instantiation]:
        instantiations = []
        if self.audience.sees("shelf_marks"):
            for tape in program.copies.order_by("pk"):
                instantiations.append(_describe_copy(tape, self._vocabularies))
        for file in program.media_files.filter(duration_seconds__gt=0).order_by("pk"):
            instantiations.append(_describe_file(file))
        return instantiations


def _is_nanjing(program: Program) -> bool:
    return program.profile == Program.Profile.NANJING


def _is_as_it_came(program: Program, form: str) -> bool:
    """Return whether the program was imported from this form, and has not been edited since."""
    return program.foreign_form == form and says_the_same(program.marc, program.source_marc)


def _describe_copy(tape: Copy, vocabularies: Vocabularies) -> Instantiation:
    return Instantiation(
        identifier=tape.barcode,
        physical=carrier_label(tape, vocabularies),
        location=tape.shelf_mark,
        generations=tape.version,
    )


def _describe_file(file: MediaFile) -> Instantiation:
    media_type = media_type_of(file.container, file.name, has_picture=bool(file.video_codec))
    container = file.container if media_type == UNREGISTERED else ""
    return Instantiation(
        identifier=f"sha256:{file.sha256}",
        digital=media_type,
        standard=" ".join(filter(None, [container, file.video_codec, file.audio_codec])),
        file_size=str(file.size),
        time_start=file.start_timecode,
        duration=str(Length.of(file.duration_seconds or 0, with_frames=False)),
    )
