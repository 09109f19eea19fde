"""The player, shots, captions and the tape library, in a browser."""

import subprocess

import pytest
from playwright.sync_api import expect

from archive.notation.timecodes import Timebase
from tests.footage import BITS, MXF, edited, encode, numbered
from tests.media.sounds import master, tones
from tests.needs import tool
from tests.stations import wait_for

pytestmark = pytest.mark.once

# A script that reads the frame's number from a video or image element. ``numbered`` footage shows
# it as a row of black and white squares, one for each bit.
NUMBER_SHOWN = """(element) => {
  const canvas = new OffscreenCanvas(BITS * 8, 8).getContext("2d");
  canvas.drawImage(element, 0, 0, BITS * 8, 8);
  let number = 0;
  for (let bit = 0; bit < BITS; bit++) {
    number |= (canvas.getImageData(bit * 8 + 4, 4, 1, 1).data[0] > 127) << bit;
  }
  return number;
}""".replace("BITS", str(BITS))


def expect_frame(page, number, selector="video"):
    """Wait until the element shows the frame with this number."""
    element = f"document.querySelector('{selector}')"
    is_shown = f"!{element}.seeking && ({NUMBER_SHOWN})({element}) === {number}"
    page.wait_for_function(is_shown, polling=50)


def press_keys(page, keys):
    """Press each of the keys, which are separated by blanks."""
    for key in keys.split():
        page.keyboard.press(key)


def upload(page, query, path):
    """Attach the file to the first program that the query finds, and open it in the player."""
    page.goto(f"/admin/programs/program/?q={query}")
    page.locator("article h2 a").first.click()
    page.locator(".tabs").get_by_role("link", name="媒体").click()
    page.locator("#attach [type=file]").set_input_files(path)
    page.get_by_role("button", name="上传并测量").click()
    page.locator("#media-files .tool.primary").click()
    page.wait_for_function("document.querySelector('video')?.readyState > 1")


def shuttle_and_stop(page, key, until):
    """Play until the time passes a test such as ``> 1.5``. The timecode must name the picture."""
    press_keys(page, key)
    page.wait_for_function(f"document.querySelector('video').currentTime {until}")
    press_keys(page, "k")
    _hours, _minutes, seconds, frames = page.locator("#timecode").input_value().split(":")
    expect_frame(page, 25 * int(seconds) + int(frames))


def test_log_a_shot_in_interlaced_mxf_and_find_its_frame(page, tmp_path):
    upload(page, "桥为什么不会塌", encode(tmp_path / "母带.mxf", numbered(250), options=MXF))
    timecode = page.locator("#timecode")
    pal = Timebase.of("25", "10:00:00:00")
    expect(timecode).to_have_value("10:00:00:00")
    shuttle_and_stop(page, "l", until="> 1.5")
    shuttle_and_stop(page, "j", until="< 1")

    # Two seconds and one frame in.
    press_keys(page, "Home Shift+ArrowRight Shift+ArrowRight ArrowRight ArrowRight ArrowLeft i")
    expect(timecode).to_have_value(str(pal.timecode(51)))
    press_keys(page, "Shift+ArrowRight o")
    # In a box, the player's keys are only letters.
    page.keyboard.type("桥墩 jkl")
    press_keys(page, "Tab")
    page.keyboard.type("仰拍，钢索绷紧")
    press_keys(page, "Enter")
    expect(page.locator("#shots li")).to_contain_text("10:00:02:01–10:00:03:01")
    expect(page.locator("#shots b")).to_have_text("桥墩 jkl")

    page.goto("/admin/programs/program/?q=钢索")
    expect_frame(page, 51, ".keyframe img")
    page.locator("[data-collect]").click()
    expect(page.locator(".collected")).to_contain_text("(1)")
    page.locator("a.timecode").click()
    expect(timecode).to_have_value("10:00:02:01")
    expect_frame(page, 51)


@pytest.mark.parametrize(
    ("query", "rate", "start", "label"),
    [
        ("雪线之上", "30000/1001", "00:00:58;00", "00:01:00;02"),
        ("迎春", "50", "01:00:00:00", "01:00:01:10"),
    ],
)
def test_the_player_counts_as_the_server_does(page, tmp_path, query, rate, start, label):
    upload(page, query, encode(tmp_path / "a.mov", numbered(120), rate, f"-timecode {start}"))
    page.locator("#timecode").fill(label)
    press_keys(page, "Enter")
    expect_frame(page, 60)
    for frame in (59, 58):
        press_keys(page, "ArrowLeft")
        expect_frame(page, frame)
        servers_timecode = Timebase.of(rate, start).timecode(frame)
        expect(page.locator("#timecode")).to_have_value(str(servers_timecode))


# A script that returns the loudest tone of what the player gives out. It taps the element that is
# not muted, or what the player has connected to the speakers since the tap was set.
LOUDEST_TONE = """async () => {
  const element = [...document.querySelectorAll("video, audio")].find((e) => !e.muted && !e.paused);
  if (!element) return 0;
  const context = window.toSpeakers?.context ?? new AudioContext();
  const source = window.toSpeakers ?? context.createMediaStreamSource(element.captureStream());
  const analyser = new AnalyserNode(context, { fftSize: 4096 });
  source.connect(analyser, window.toSpeakersOutput ?? 0);
  await new Promise((resolve) => setTimeout(resolve, 400));
  const levels = new Float32Array(analyser.frequencyBinCount);
  analyser.getFloatFrequencyData(levels);
  const hertz = (levels.indexOf(Math.max(...levels)) * context.sampleRate) / analyser.fftSize;
  return Math.round(hertz / 100) * 100;
}"""
TAP_SPEAKERS = """() => {
  const connect = AudioNode.prototype.connect;
  AudioNode.prototype.connect = function (target, output) {
    if (target instanceof AudioDestinationNode) {
      Object.assign(window, { toSpeakers: this, toSpeakersOutput: output });
    }
    return connect.apply(this, arguments);
  };
}"""


def test_choosing_a_track_and_the_volume(page, tmp_path):
    sounds = [tones(300, level=0.4, seconds=30), tones(0, seconds=30), tones(700, 900, seconds=30)]
    picture = "-f lavfi -i color=s=64x48:d=30"
    upload(page, "巷口人家 第2集", master(tmp_path / "a.mov", *sounds, picture=picture))
    page.evaluate(TAP_SPEAKERS)
    tracks = page.locator("#sound-tracks")
    expect(tracks.locator("option:disabled")).to_have_count(1)
    press_keys(page, "Shift+ArrowRight Shift+ArrowRight l")

    # The mix, the first track, the left and the right of the third, and the mix again.
    for option, tone in ((0, 300), (1, 300), (4, 700), (5, 900), (0, 300)):
        tracks.select_option(index=option)
        wait_for(lambda tone=tone: page.evaluate(LOUDEST_TONE) == tone, seconds=5)
    tracks.select_option(index=3)
    page.wait_for_function("""() => {
      const [video, audio] = document.querySelectorAll("video, audio");
      return video.muted && !audio.paused && Math.abs(audio.currentTime - video.currentTime) < 0.1;
    }""")
    press_keys(page, "k")
    page.wait_for_function("document.querySelector('audio').paused")

    page.locator("#volume").fill("0.5")
    page.locator("#mute").click()
    assert page.locator("audio").evaluate("audio => [audio.volume, audio.muted]") == [0.5, True]
    page.reload()
    page.wait_for_function("document.querySelector('video').volume === 0.5")


def test_working_through_detected_shots(page, tmp_path):
    upload(page, "青川新闻 秋粮", encode(tmp_path / "a.mov", edited(seed=2, shots=4)[0]))
    page.get_by_role("button", name="检测镜头").click()
    proposed = page.locator("#shots .proposal")
    expect(proposed).to_have_count(4)

    # Merge the first two, and split them again two frames in.
    press_keys(page, "ArrowDown m")
    expect(proposed).to_have_count(3)
    press_keys(page, "ArrowRight ArrowRight s")
    expect(proposed).to_have_count(4)
    expect(page.locator("#shot [name=end]")).to_have_value("00:00:00:02")

    # Accept the first with an entry, and the second as it is.
    press_keys(page, "Enter")
    page.keyboard.type("黑场")
    press_keys(page, "Enter a")
    expect(page.locator("#shots .shot b")).to_have_text(["黑场", ""])
    expect(proposed).to_have_count(2)

    page.get_by_role("button", name="剪出片段").click()
    with page.expect_download() as download:
        page.locator("a.clip").click()
    assert download.value.path().read_bytes()[4:8] == b"ftyp"


def test_captions_show_at_the_moment_that_was_found(page):
    page.goto("/admin/programs/program/?q=校准监视器")
    page.locator("a.timecode").click()
    expect(page.locator("#timecode")).to_have_value("10:00:04:05")
    track = "document.querySelector('video').textTracks[0]"
    page.wait_for_function(
        f"{track}.mode === 'showing' && {track}.activeCues?.[0]?.text.includes('校准')"
    )


def test_a_printed_label_scans_and_lends(page, tmp_path):
    page.goto("/admin/media/copy/add/")
    page.get_by_label("条码").fill("99-qc/000123")
    # A scanner ends with Enter, which must lead on to the shelf mark and not save.
    press_keys(page, "Enter")
    page.keyboard.type("库二-7")
    press_keys(page, "Enter")
    page.get_by_role("link", name="打印标签").click()
    page.add_style_tag(content=".labels { zoom: 3 }")
    page.locator(".label").screenshot(path=tmp_path / "label.png")
    command = [tool("zbarimg"), "--raw", "-q", "--nodbus", tmp_path / "label.png"]
    scanned = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert scanned == "99-QC/000123\n"

    page.goto("/admin/media/copy/desk/")
    page.keyboard.type(f"新闻部\n{scanned}T0001024\nT404\n")
    expect(page.locator("#scans .success")).to_have_count(2)
    expect(page.locator("#scans .error")).to_contain_text("T404")
    page.get_by_label("归还").check()
    page.keyboard.type(scanned)
    expect(page.locator("#scans p").first).to_contain_text("排架号：库二-7")
