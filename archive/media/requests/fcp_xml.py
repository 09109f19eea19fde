"""Writing delivered clips as one sequence in Final Cut Pro 7's XML.

A clip's ``in`` and ``out`` count its own frames, and its ``start`` and ``end`` those of the
sequence. That is how one sequence holds several frame rates.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from urllib.parse import quote

from lxml import etree
from lxml.builder import E

from archive.marc.received import clean_text
from archive.media.ffmpeg.streams import SAMPLE_RATE
from archive.media.requests.cutting import Cut
from archive.media.shots.edl import RECORD_START
from archive.notation.timecodes import Timebase

Element = etree._Element

_FIELD_DOMINANCE = {"tff": "upper", "bff": "lower", "prog": "none"}
# The format's names for pixels that are not square, by the picture's size.
_PIXELS = {
    (720, 576): "PAL-601",
    (720, 486): "NTSC-601",
    (720, 480): "NTSC-601",
    (960, 720): "HD-(960x720)",
    (1280, 1080): "HD-(1280x1080)",
    (1440, 1080): "HD-(1440x1080)",
}
_MOST_LINES_OF_SD = 576
# Wider than this, an SD picture is 16:9.
_WIDEST_NARROW = Fraction(3, 2)


def as_fcp_xml(title: str, cuts: Sequence[Cut]) -> bytes:
    """Return the XML, with the shots end to end from 01:00:00:00. There must be at least one.

    The sequence has the rate that most pictures have, and the format of the first of those.
    """
    leading = _leading(cuts)
    timebase = replace(leading.timebase, start=RECORD_START)
    video = E.track()
    audio = [E.track() for _channel in range(max(map(_channels, cuts)))]
    position = 0
    for number, cut in enumerate(cuts, 1):
        length = max(1, round(len(cut.shot) / cut.timebase.rate * timebase.rate))
        _add_shot(cut, number, range(position, position + length), video, audio)
        position += length

    picture = [E.format(_picture(leading))] if leading.header.picture else []
    sequence = E.sequence(
        _text("name", title),
        _text("duration", position),
        _rate(timebase),
        _timecode(timebase),
        E.media(E.video(*picture, video), E.audio(E.format(_sound()), *audio)),
        id="sequence-1",
    )
    return etree.tostring(
        E.xmeml(sequence, version="4"),
        encoding="UTF-8",
        xml_declaration=True,
        doctype="<!DOCTYPE xmeml>",
        pretty_print=True,
    )


def _leading(cuts: Sequence[Cut]) -> Cut:
    candidates = [cut for cut in cuts if cut.header.picture] or cuts
    shots_by_rate = Counter(cut.timebase.rate for cut in candidates)
    return max(candidates, key=lambda cut: shots_by_rate[cut.timebase.rate])


def _channels(cut: Cut) -> int:
    return cut.header.facts["audio_channels"] or 0


def _add_shot(cut: Cut, number: int, place: range, video: Element, audio: list[Element]) -> None:
    """Put the picture and each channel on their tracks, linked so that they move together."""
    parts = [("video", 1, video)] if cut.header.picture else []
    parts += [("audio", index, track) for index, track in enumerate(audio[: _channels(cut)], 1)]
    # Each part's id, kind, track and place on that track.
    links = [
        (f"{kind}-{number}-{index}", kind, index, len(track) + 1) for kind, index, track in parts
    ]
    for part, (kind, index, track) in enumerate(parts):
        item = E.clipitem(
            _text("name", cut.name),
            _text("duration", len(cut.frames)),
            _rate(cut.timebase),
            _text("start", place.start),
            _text("end", place.stop),
            _text("in", cut.shot.start),
            _text("out", cut.shot.stop),
            # A file is described once, and named by its id from then on.
            E.file(*(_file(cut) if part == 0 else []), id=f"file-{number}"),
            E.sourcetrack(_text("mediatype", kind), _text("trackindex", index)),
            E.logginginfo(_text("description", cut.event.pick.entry)),
            *(_link(*link) for link in links),
            id=links[part][0],
        )
        track.append(item)


def _link(item_id: str, kind: str, track_index: int, clip_index: int) -> Element:
    return E.link(
        _text("linkclipref", item_id),
        _text("mediatype", kind),
        _text("trackindex", track_index),
        _text("clipindex", clip_index),
    )


def _file(cut: Cut) -> list[Element]:
    timecode = _timecode(cut.timebase)
    timecode.append(E.reel(_text("name", cut.event.barcode or cut.event.pick.program.number)))
    media = E.media()
    if cut.header.picture:
        media.append(E.video(_picture(cut)))
    if _channels(cut):
        media.append(E.audio(_sound(), _text("channelcount", _channels(cut))))
    return [
        _text("name", cut.name),
        # Nobody knows where the package will be unpacked, so the clip is named as a neighbour.
        _text("pathurl", quote(cut.name)),
        _rate(cut.timebase),
        _text("duration", len(cut.frames)),
        timecode,
        media,
    ]


def _picture(cut: Cut) -> Element:
    facts = cut.header.facts
    width, height = facts["width"] or 1, facts["height"] or 1
    stored_shape = Fraction(width, height)
    shape = Fraction(facts["aspect_ratio"].replace(":", "/") or stored_shape)
    pixels = "square" if shape == stored_shape else _PIXELS.get((width, height), "square")
    is_squeezed = shape != stored_shape and height <= _MOST_LINES_OF_SD and shape > _WIDEST_NARROW
    return E.samplecharacteristics(
        _rate(cut.timebase),
        _text("width", width),
        _text("height", height),
        _flag("anamorphic", is_set=is_squeezed),
        _text("pixelaspectratio", pixels),
        _text("fielddominance", _FIELD_DOMINANCE[cut.scan]),
    )


def _sound() -> Element:
    return E.samplecharacteristics(_text("depth", 24), _text("samplerate", SAMPLE_RATE))


def _rate(timebase: Timebase) -> Element:
    is_ntsc = timebase.rate != timebase.nominal
    return E.rate(_text("timebase", timebase.nominal), _flag("ntsc", is_set=is_ntsc))


def _timecode(timebase: Timebase) -> Element:
    return E.timecode(
        _rate(timebase),
        _text("string", timebase.timecode(0)),
        _text("frame", timebase.first),
        _text("displayformat", "DF" if timebase.drop_frame else "NDF"),
    )


def _flag(name: str, *, is_set: bool) -> Element:
    return _text(name, "TRUE" if is_set else "FALSE")


def _text(name: str, value: object) -> Element:
    return E(name, " ".join(clean_text(str(value)).split()))
