"""What a package holds: the frames of its clips, and its timelines as OpenTimelineIO reads them."""

import json

import opentimelineio as otio
import pytest

from archive.media.ffmpeg.header import read_header
from archive.media.ffmpeg.scanning import scan_of
from archive.media.ffmpeg.tools import Ffprobe
from archive.media.models import RequestedShot
from archive.media.requests.names import safe_stem
from tests.factories import catalogue
from tests.footage import encode, numbered, numbers_in
from tests.media.sounds import heard, make, master, samples_in, tones

pytestmark = pytest.mark.once

FROM_TEN = "-c:a pcm_s16le -timecode 10:00:00:00"
IMX = (
    "-vf scale=720:576,pad=720:608:0:32,setfield=tff -c:v mpeg2video -pix_fmt yuv422p -g 1"
    " -flags +ildct+low_delay -b:v 30M -minrate 30M -maxrate 30M -bufsize 1200000"
    " -rc_init_occupancy 1200000 -f mxf_d10"
)


def shots_in(track):
    """Return each clip's name, its first timecode, and how many frames of its own it lasts."""
    return [
        (clip.name, clip.source_range.start_time.to_timecode(), round(clip.duration().value))
        for clip in track.find_clips()
    ]


def xml_of(files):
    return otio.adapters.read_from_string(files["My_shots.xml"].read_text("utf-8"), "fcp_xml")


def edl_of(path, rate):
    return otio.adapters.read_from_string(path.read_text("utf-8"), "cmx_3600", rate=rate)


def notes():
    return [shot.note_texts for shot in RequestedShot.objects.all()]


def test_handles_stop_at_the_files_ends_and_the_timelines_still_name_the_shot(media, mark, deliver):
    mark(media, "10:00:00:05-10:00:01:05", '白鹭: "起飞"?')
    mark(media, "10:00:02:10-10:00:02:20", "")

    files = deliver(handles=1)

    first, second = "001_白鹭_起飞.mov", "002_江边素材.mov"
    assert list(files) == [first, second, "My_shots.xml", "My_shots.edl", "My_shots.csv"]
    assert numbers_in(files[first]) == list(range(55))
    assert numbers_in(files[second]) == list(range(35, 75))
    assert read_header(files[second]).facts["start_timecode"] == "10:00:01:10"
    shots = [(first, "10:00:00:05", 25), (second, "10:00:02:10", 10)]
    assert shots_in(edl_of(files["My_shots.edl"], 25).video_tracks()[0]) == shots
    timeline = xml_of(files)
    assert shots_in(timeline.video_tracks()[0]) == shots_in(timeline.audio_tracks()[0]) == shots
    held = timeline.video_tracks()[0][1].available_range()
    assert (held.start_time.to_timecode(), held.duration.value) == ("10:00:01:10", 40)
    assert notes()[1] == [
        "mjpeg, copied from the original",
        "The file allows handles of only 25 frames before and 5 after.",
    ]


@pytest.mark.parametrize(
    ("name", "options", "codec"),
    [
        ("a.dv", "-s 720x576 -c:v dvvideo -ac 2", "dvvideo"),
        ("a.mxf", IMX, "mpeg2video"),
        ("a.mxf", "-s 256x120 -c:v dnxhd -profile:v dnxhr_lb -pix_fmt yuv422p", "dnxhd"),
    ],
    ids=["DV", "IMX", "DNxHR"],
)
def test_an_intra_frame_picture_is_copied(
    raw, measure, mark, deliver, tmp_path, name, options, codec
):
    path = encode(tmp_path / name, numbered(8), options=f"{options} -c:a pcm_s16le")
    mark(measure(raw, path), "00:00:00:03-00:00:00:06")

    clip = deliver(handles=0)["001_白鹭.mov"]

    assert notes() == [[f"{codec}, copied from the original"]]
    assert numbers_in(clip) == [3, 4, 5]
    assert len(samples_in(clip, channel=0)) == 3 * 1920


def test_a_copy_that_would_miss_a_dropped_frame_gives_way_to_prores(
    raw, ingest, mark, deliver, tmp_path
):
    dropping = r"-vf select=not(eq(n\,4)),scale=80:48 -vsync passthrough -c:v mjpeg -strict -1"
    path = encode(tmp_path / "a.mov", numbered(10), options=f"{dropping} {FROM_TEN}")
    media = ingest(raw, path)
    mark(media, "10:00:00:02-10:00:00:07")

    clip = deliver(handles=0)["001_白鹭.mov"]

    assert notes() == [["Converted to ProRes 422 HQ"]]
    assert numbers_in(clip) == numbers_in(media.proxy)[2:7] == [2, 3, 3, 5, 6]


def test_prores_keeps_size_shape_and_both_fields(raw, measure, mark, deliver, tmp_path):
    # The lines of one field are white, and those of the other black.
    picture = "-f lavfi -i 'nullsrc=s=64x48:r=25:d=1,geq=16+219*mod(Y\\,2):128:128,setfield=bff'"
    options = "-aspect 16:9 -q:v 2 -flags +ildct+ilme -c:a pcm_s16le"
    path = master(tmp_path / "a.mov", tones(400), options=options, picture=picture)
    mark(measure(raw, path), "00:00:00:03-00:00:00:06")

    files = deliver(handles=0)

    clip = files["001_白鹭.mov"]
    header = read_header(clip)
    facts = [header.facts[name] for name in ("video_codec", "width", "height", "aspect_ratio")]
    assert facts == ["prores", 64, 48, "16:9"]
    assert scan_of(clip, header.picture) == "bff"
    frame = make(tmp_path / "frame", f"-i '{clip}' -frames:v 1 -f rawvideo -pix_fmt gray")
    assert [level > 127 for level in frame.read_bytes()[::64]] == [False, True] * 24
    assert "<fielddominance>lower</fielddominance>" in files["My_shots.xml"].read_text("utf-8")


def test_every_track_is_delivered_as_pcm(raw, measure, mark, deliver, tmp_path):
    path = master(tmp_path / "a.mov", tones(400, 800), tones(1200))
    mark(measure(raw, path), "00:00:00:05-00:00:00:20")

    files = deliver(handles=0)

    clip = files["001_白鹭.mov"]
    assert [track.codec for track in read_header(clip).tracks] == ["pcm_s24le"] * 2
    assert [heard(clip, 0, 0), heard(clip, 0, 1), heard(clip, 1)] == [[400], [800], [1200]]
    assert samples_in(clip, 1).tolist() == samples_in(path, 1)[9600:38400].tolist()
    assert len(xml_of(files).audio_tracks()) == 3


def test_mixed_rates_share_the_xml_and_each_has_an_edl(media, measure, mark, deliver, tmp_path):
    options = "-s 80x48 -c:v mpeg4 -q:v 3 -c:a pcm_s16le -timecode 00:00:58;00"
    path = encode(tmp_path / "ntsc.mov", numbered(130), "30000/1001", options)
    mark(media, "10:00:01:00-10:00:02:00", "甲")
    mark(measure(catalogue("200 1#$a外片"), path), "00:01:00;04-00:01:01;04", "乙")

    files = deliver(handles=1)

    assert numbers_in(files["002_乙.mov"]) == list(range(32, 122))
    assert read_header(files["002_乙.mov"]).facts["start_timecode"] == "00:00:59;02"
    pal, ntsc = ("001_甲.mov", "10:00:01:00", 25), ("002_乙.mov", "00:01:00;04", 30)
    assert shots_in(xml_of(files).video_tracks()[0]) == [pal, ntsc]
    assert shots_in(edl_of(files["My_shots_25fps.edl"], 25).video_tracks()[0]) == [pal]
    edl = edl_of(files["My_shots_29.97fps.edl"], 30000 / 1001)
    assert shots_in(edl.video_tracks()[0]) == [ntsc]


def test_sound_alone_becomes_a_stamped_wave_file(raw, measure, mark, deliver, tmp_path):
    inputs = f"{tones(400, seconds=3)} {tones(800, 1200, seconds=3)} -map 0 -map 1"
    path = make(tmp_path / "a.mka", f"{inputs} -c:a pcm_s16le")
    mark(measure(raw, path), "00:00:01:10-00:00:01:20")

    files = deliver(handles=1)

    clip = files["001_白鹭.wav"]
    assert [heard(clip, 0, channel) for channel in range(3)] == [[400], [800], [1200]]
    assert len(samples_in(clip, channel=0)) == 60 * 1920
    report = json.loads("".join(Ffprobe(clip, ["-show_format", "-of", "json"]).lines()))
    assert report["format"]["tags"]["time_reference"] == "19200"
    shot = [("001_白鹭.wav", "00:00:01:10", 10)]
    assert shots_in(xml_of(files).audio_tracks()[0]) == shot
    assert shots_in(edl_of(files["My_shots.edl"], 25).audio_tracks()[0]) == shot


@pytest.mark.parametrize(
    ("text", "stem"),
    [
        ("../a\\b:c*\x07d. ", "a_b_c_d"),
        ("con", "_con"),
        ("LPT1.旧", "_LPT1.旧"),
        ("???", "_"),
        ("长" * 99, "长" * 50),
    ],
)
def test_a_name_is_safe_on_windows(text, stem):
    assert safe_stem(text) == stem
