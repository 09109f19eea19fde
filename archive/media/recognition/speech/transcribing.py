"""Transcribing a recording, a block at a time.

Whisper writes something for whatever it is given. So it is given only what a voice detector
takes for speech, and never its own earlier text, which would carry a mistake on.
"""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from faster_whisper import WhisperModel
from faster_whisper.vad import VadOptions, get_speech_timestamps
from numpy.typing import NDArray

from archive.media.recognition.speech import SAMPLE_RATE
from archive.media.recognition.speech.phrases import Phrase, captions_of, is_invented

_BLOCK_SAMPLES = 120 * SAMPLE_RATE
_VOICE = VadOptions(
    threshold=0.6,
    min_speech_duration_ms=250,
    max_speech_duration_s=28,
    min_silence_duration_ms=500,
    speech_pad_ms=200,
)
# A dialect is easily taken for another language, so anything but Chinese must be far likelier.
_ODDS_FOR_ANOTHER_LANGUAGE = 10
# The mean logarithm of the tokens' probabilities, below which a sentence is a guess.
_LEAST_LOG_PROBABILITY = -1.3
# Text that compresses better than this goes round in circles. The figure is Whisper's own.
_MOST_COMPRESSION = 2.4

Sound = NDArray[np.float32]


class Block(NamedTuple):
    """What was said up to ``end``, in seconds, and how many sentences were left out as guesses."""

    end: float
    captions: list[Phrase]
    unclear_count: int


def transcribe(samples: Path, model_folder: Path, start: float) -> Iterator[Block]:
    """Yield the blocks from ``start`` on, of a file of 16-bit mono samples at ``SAMPLE_RATE``."""
    model = WhisperModel(
        str(model_folder), device="cpu", compute_type="int8", cpu_threads=os.cpu_count() or 0
    )
    position = round(start * SAMPLE_RATE)
    while (stored := np.fromfile(samples, "<i2", _BLOCK_SAMPLES, offset=2 * position)).size:
        sound = (stored / 2**15).astype(np.float32)
        voiced = get_speech_timestamps(sound, _VOICE)
        if sound.size == _BLOCK_SAMPLES and len(voiced) > 1:
            # The last stretch may run on, so it is left for the next block.
            sound = sound[: voiced.pop()["start"]]
        sentences = _sentences_in(model, sound, voiced) if voiced else []
        heard = [each for each in sentences if _is_heard(each)]
        offset = position / SAMPLE_RATE
        captions = [caption for each in heard for caption in captions_of(_words_of(each, offset))]
        position += sound.size
        yield Block(position / SAMPLE_RATE, captions, len(sentences) - len(heard))


def _sentences_in(model: WhisperModel, sound: Sound, voiced: list[dict[str, int]]) -> list[Any]:
    speech = np.concatenate([sound[stretch["start"] : stretch["end"]] for stretch in voiced])
    sentences, _summary = model.transcribe(
        sound,
        language=_language_of(model, speech),
        vad_filter=True,
        vad_parameters=_VOICE,
        condition_on_previous_text=False,
        word_timestamps=True,
        # Higher temperatures draw lots, so a second run would write something else.
        temperature=0,
    )
    return list(sentences)


def _language_of(model: WhisperModel, speech: Sound) -> str:
    if not model.model.is_multilingual:
        return "en"
    likeliest, probability, all_languages = model.detect_language(speech)
    is_chinese = probability < _ODDS_FOR_ANOTHER_LANGUAGE * dict(all_languages)["zh"]
    # Cantonese has a code of its own in the latest models, but is searched for as Chinese.
    return "zh" if is_chinese or likeliest == "yue" else str(likeliest)


def _is_heard(sentence: Any) -> bool:
    is_guess = sentence.avg_logprob < _LEAST_LOG_PROBABILITY
    is_repetitive = sentence.compression_ratio > _MOST_COMPRESSION
    return not (is_guess or is_repetitive or is_invented(sentence.text))


def _words_of(sentence: Any, offset: float) -> list[Phrase]:
    return [
        Phrase(offset + float(word.start), offset + float(word.end), word.word)
        for word in sentence.words
    ]
