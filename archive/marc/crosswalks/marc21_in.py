"""A MARC 21 record as one of ours. A field with no home is carried in an 886."""

import re
import unicodedata

from pymarc import Field, Record

from archive.marc.crosswalks import marc21_table as table
from archive.marc.crosswalks.conversion import Conversion, Steps, unpunctuated
from archive.marc.crosswalks.facts import moment_of
from archive.marc.crosswalks.incoming import add_carrier, general_data, our_leader
from archive.marc.dialects import AUDIOVISUAL_TYPES
from archive.marc.records import make_field, make_record, pack, unpack
from archive.notation.lengths import Length, parse_length, parse_span
from archive.notation.messages import attempt
from archive.notation.pinyin import has_hanzi

_KANA_OR_HANGUL = re.compile("[\u3040-\u30ff\uac00-\ud7af]")
_RUNNING_TIME = re.compile(
    r"\d+:\d\d(?::\d\d)?"
    r"|(?:\d+ ?(?:hours?|hrs?|minutes?|mins?|seconds?|secs?|小时|分钟|分|秒)\.?,? ?)+"
)
_TIMED = re.compile(r"(.*?) *\((\d+:\d\d(?::\d\d)?)\)\.?")
_VIDEO_FORMS = {"cassette": "c", "cartridge": "a", "disc": "b", "reel": "d"}
_ROLES = {code: word for word, code in reversed(table.RELATORS.items())}


class Incoming(Conversion):
    def __init__(self, source: Record) -> None:
        super().__init__(_in_chinese(unpack(unicodedata.normalize("NFC", pack(source)))))
        self.kind = table.recoded(self.leader[6], *table.RECORD_TYPES, self.leader[6])
        self.extended = self.kind in AUDIOVISUAL_TYPES
        self.fixed = self.control("008").ljust(40)
        # Of 960 and 210, which several steps fill.
        self.details: list[tuple[str, str]] = []
        self.publication: list[tuple[str, str]] = []
        self.minutes = 0

    def plain(self, field: Field, codes: str, ours: str) -> list[tuple[str, str]]:
        """These subfields under our codes, without their punctuation."""
        return [(ours[codes.index(code)], unpunctuated(v)) for code, v in self.pairs(field, codes)]

    def pinyin(self, field: Field) -> tuple[str, str]:
        return "9", unpunctuated(field.get(_ROMANISED, ""))


STEPS: Steps[Incoming] = Steps()
_ROMANISED = "R"


def from_marc21(source: Record) -> tuple[Record, list[str]]:
    """The record, and the names of what had no home."""
    c = Incoming(source)
    STEPS.run(c)
    c.add("210", "  ", c.publication)
    c.add("960", "  ", sorted(c.details) if c.extended else ())
    for field in c.unread():
        _by_table(c, field)
    homeless = c.homeless()
    c.fields += map(table.as_886, c.unread())
    return c.result(our_leader(c.leader[5], c.kind, c.leader[7])), homeless


def _in_chinese(record: Record) -> Record:
    """An 880 in Chinese takes the place of its romanised twin, whose $a stays as pinyin."""
    twins = {field.get("6", "")[:6]: field for field in record.get_fields("880")}
    fields, taken = [], []
    for field in record.fields:
        link = "" if field.control_field or field.tag == "880" else field.get("6", "")
        twin = twins.get(f"{field.tag}-{link[4:6]}") if link else None
        if twin and has_hanzi(twin.value()) and not _KANA_OR_HANGUL.search(twin.value()):
            taken.append(twin)
            romanised = [(_ROMANISED, field.get("a", ""))] * (field.tag in ("245", "100", "700"))
            field = make_field(
                field.tag, "".join(field.indicators or "  "), [*twin.subfields, *romanised]
            )
        fields.append(field)
    return make_record(str(record.leader), (field for field in fields if field not in taken))


def _by_table(c: Incoming, field: Field) -> None:
    if field.control_field:
        return
    pairs = (p for p in table.PAIRS if p.way != ">" and (c.extended or p.ours[:3] != "015"))
    if (pair := next((p for p in pairs if p.fits(field)), None)) is None:
        return
    ours, theirs = pair.codes[::4], pair.codes[2::4]
    if not any(code in theirs and code != "2" and value.strip() for code, value in field.subfields):
        return
    found = [(ours[theirs.index(code)], value) for code, value in c.pairs(field, theirs)]
    found = found if pair.is_prose else [(code, unpunctuated(value)) for code, value in found]
    if field.tag.startswith("65") and field.indicator2 == "0":
        found.append(("2", "lc"))
    c.add(pair.ours[:3], pair.ours[3:].replace("#", " "), found)


@STEPS.step("001, 005; 801", "001, 005; 003, 040")
def _identity(c: Incoming) -> None:
    for tag in ("001", "005"):
        c.add_control(tag, c.control(tag).strip())
    # 003 says whose number 001 is, and that is what identifies a record here.
    agency = c.control("003").strip() or c.first("040", "a")
    for field in c.each("040"):
        c.settle(field, "abcde")
    c.add("801", " 0", [("b", agency)])


@STEPS.step("100, 101", "008, 040 $b, 041")
def _codes(c: Incoming) -> None:
    entered = c.fixed[:6]
    entered = f"{19 if entered >= '60' else 20}{entered}" if entered.isdecimal() else ""
    kind = table.recoded(c.fixed[6], *table.DATE_TYPES, "u")
    dates = re.sub("[^0-9]", " ", c.fixed[7:15]).replace("9999", "    ", c.fixed[7:11] == "9999")
    c.add("100", "  ", [("a", general_data(entered, kind, dates, c.first("040", "b") or "eng"))])
    languages = [
        ({"h": "c", "d": "a"}.get(code, code), value[start : start + 3])
        for field in c.each("041")
        for code, value in c.pairs(field, "adhj")
        for start in range(0, len(value), 3)
    ]
    stated = c.fixed[35:38]
    is_translated = any(field.indicator1 == "1" for field in c.each("041"))
    c.add("101", f"{is_translated:d} ", languages or [("a", stated if stated.isalpha() else "")])


@STEPS.step("200; 517", "245; its 880 in another script")
def _title(c: Incoming) -> None:
    for field in c.each("245")[:1]:
        pairs, before = [], ""
        for code, value in c.pairs(field, "abchnp"):
            ours = "d" if code == "b" and before.endswith("=") else "aefbhi"["abchnp".index(code)]
            text = unpunctuated(value)
            pairs.append((ours, text.strip("[]") if code == "h" else text))
            pairs += [c.pinyin(field)] * (len(pairs) == 1)
            before = value
        c.add("200", "1 ", pairs)
    for twin in c.each("880"):
        if twin.get("6", "").startswith("245"):
            c.add("517", "1 ", [("a", unpunctuated(twin.get("a", "")))])


@STEPS.step("210 $a $c $d", "264, 260")
def _publication(c: Incoming) -> None:
    ranked = sorted(c.each("260", "264"), key=lambda f: "1 0234".find(f.indicator2))
    for field in ranked[:1]:
        c.publication += c.plain(field, "abc", "acd")


@STEPS.step("215; 967", "300; 300 $e")
def _extent(c: Incoming) -> None:
    for field in c.each("300"):
        c.add("215", "  ", c.plain(field, "abc", "acd"))
        for _, text in c.plain(field, "e", "e"):
            c.add("967" if c.extended else "307", "  ", [("a", text)])


@STEPS.step("960 $d", "306, else 300 $a, else 008/18-20")
def _length(c: Incoming) -> None:
    if not c.extended:
        return
    parts = [length for text in c.texts("306", "a") if (length := attempt(parse_length, text))]
    stated = _RUNNING_TIME.search(" ".join(re.findall(r"\(.*", c.first("300", "a"))))
    coded = c.fixed[18:21] if c.kind == "g" and c.fixed[18:21].isdecimal() else "0"
    length = (
        Length(sum(part.seconds for part in parts))
        if parts
        else (stated and attempt(parse_length, stated[0])) or parse_length(f"{coded}min")
    )
    if length and length.seconds:
        c.minutes = -(-int(length.seconds) // 60)
        c.details.append(("d", f"{c.minutes}分" if length.resolution >= 60 else str(length)))


@STEPS.step("115, 126, 195, 307", "007, 336, 337, 338, 346")
def _carriers(c: Incoming) -> None:
    stated = " ".join(text for field in c.each("346") for text in field.get_subfields("b"))
    standard = next((code for code, name in table.STANDARDS.items() if name in stated), "|")
    names = [text for field in c.each("346") for text in field.get_subfields("a")]
    for field in c.each("007"):
        coded = (field.data or "").ljust(9, "|")
        if coded[0] in "vm" and coded[1] != "z":
            known = table.VIDEO_POSITIONS if coded[0] == "v" else table.FILM_POSITIONS
            ours = {
                f"at{at}": table.recoded(coded[n], theirs, meant, "|")
                for n, (at, theirs, meant) in known.items()
            }
            name = names.pop(0) if names else table.VIDEO_FORMATS.get(coded[4], "")
            name = "" if coded[0] == "m" else name
            add_carrier(c, "c" if coded[0] == "v" else "a", name, c.minutes, at19=standard, **ours)
        elif coded[:2] in ("sd", "st", "ss"):
            c.add("126", "  ", [("a", table.recoded(coded[1], "dts", "abc", "z").ljust(15, "|"))])
            if coded[3] == "f":
                add_carrier(c, "", "CD", c.minutes)
        else:
            continue
        c.settle(field)
    carried = " ".join(text for field in c.each("338") for text in field.get_subfields("a"))
    if not c.has("115", "126", "195") and (names or "video" in carried):
        discs = (text for field in c.each("347") for text in field.get_subfields("b"))
        name = names[0] if names else next(discs, "") * ("videodisc" in carried)
        form = next((code for word, code in _VIDEO_FORMS.items() if word in carried), "|")
        add_carrier(c, "c", name, c.minutes, at15=form, at19=standard)
    # Export makes these again from the carrier, as it then is.
    for field in c.each("336", "337", "338", "346") if c.has("115", "126", "195") else ():
        c.settle(field, "ab")


@STEPS.step("960 $c, 210 $i $j; 961; 300", "033, 518 $o $d $p; the same for a broadcast; 518 $a")
def _events(c: Incoming) -> None:
    shot, airings = [], []
    for field in c.each("518"):
        c.add("300", "  ", [("a", c.text(field, "a"))])
        if not c.extended:
            continue
        what, when, where = (unpunctuated(c.text(field, code)) for code in "odp")
        if re.search("broadcast|播", what.lower()):
            airings.append((when, where, bool(re.search("rebroadcast|重播", what.lower()))))
        else:
            c.publication += [("i", where), ("j", what)]
            shot.append(when)
    has_airings = bool(airings)
    for field in c.each("033") if c.extended else ():
        times = [text[:12].rstrip("-") for text in field.get_subfields("a")]
        if field.indicator2 == "1":
            airings += [] if has_airings else [(time, "", n > 0) for n, time in enumerate(times)]
        else:
            shot = times[:1] + shot
        # A range or list of dates has no home, so the field is kept too.
        if field.indicator2 == "1" or len(times) == 1:
            c.settle(field, "a")
    c.details += [("c", _spelled(when)) for when in filter(None, shot)][:1]
    groups = (
        zip("de" if is_rerun or n else "ab", (_spelled(time), channel), strict=True)
        for n, (time, channel, is_rerun) in enumerate(airings)
    )
    for group in groups:
        c.add("961", "  ", group)


def _spelled(time: str) -> str:
    return str(moment_of(time) or time)


@STEPS.step("968 $a $c $d $e $g; for a book, 327", "505")
def _contents(c: Incoming) -> None:
    for field in c.each("505"):
        entries: list[dict[str, str]] = [{}]
        for code, value in c.pairs(field, "atrg"):
            for number, text in enumerate(re.split(r"\s*--\s*", value)):
                if number or (code == "t" and "a" in entries[-1]):
                    entries.append({})
                _read_entry(entries[-1], code, text)
        for entry in filter(None, entries):
            if c.extended:
                c.add("968", "  ", sorted(entry.items()))
            else:
                c.add("327", "1 ", [("a", " ".join(entry.values()))])


def _read_entry(entry: dict[str, str], code: str, text: str) -> None:
    if timed := _TIMED.fullmatch(text):
        text, entry["e"] = timed[1], timed[2]
    if not (text := unpunctuated(text)):
        return
    if code == "a":
        entry["a"], _, responsible = text.partition(" / ")
        entry |= {"c": responsible} if responsible else {}
    elif code == "g":
        span, length = (
            attempt(parse_span, text.strip("()")),
            attempt(parse_length, text.strip("()")),
        )
        entry["e" if length else "d" if span and span.end else "g"] = text.strip("()")
    else:
        entry["a" if code == "t" else "c"] = text


@STEPS.step("963; 965 $a $b", "586; 542 $d, 540 $a")
def _rights(c: Incoming) -> None:
    for award in c.texts("586", "a"):
        c.add("963" if c.extended else "334", "  ", [("a", unpunctuated(award))])
    if c.extended:
        holder, statement = "; ".join(c.texts("542", "d")), " ".join(c.texts("540", "a"))
        c.add("965", "  ", [("a", holder), ("b", statement)])


@STEPS.step("690", "084 with $2 clc")
def _classes(c: Incoming) -> None:
    for field in c.each("084"):
        if field.get("2", "").startswith("clc"):
            c.add("690", "  ", [("a", c.text(field, "a")), ("v", field["2"][4:])])


@STEPS.step("700, 701; 710, 711 with $4", "100, 700; 110, 111, 710, 711 with $e or $4")
def _names(c: Incoming) -> None:
    for field in c.each("100", "110", "111", "700", "710", "711"):
        is_person, is_main = field.tag[1:] == "00", field.tag[0] == "1"
        name = c.plain(field, "a", "a")[:1]
        roles = c.plain(field, "j" if field.tag[1:] == "11" else "e", "4")
        coded = [("4", _ROLES.get(code, code)) for code in c.all(field, "4")]
        more = c.plain(field, *(("cdq", "cfg") if is_person else ("bcdn", "befd")))
        tag = f"7{0 if is_person else 1}{0 if is_main else 1}"
        indicators = (
            (" 1" if "," in field.get("a", "").rstrip(",") else " 0") if is_person else "02"
        )
        c.add(tag, indicators, [*name, c.pinyin(field), *more, *(roles or coded)])
