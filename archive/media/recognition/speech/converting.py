"""Converting a Whisper model from the form of Transformers to that of CTranslate2.

CTranslate2's own converter needs PyTorch, which is larger than all else that a station installs.
The weights only have to be put in their places, and numpy can do that.
"""

import json
import shutil
from pathlib import Path
from typing import Any

from ctranslate2.converters.utils import fuse_linear
from ctranslate2.specs import WhisperSpec
from ctranslate2.specs.common_spec import LinearSpec
from safetensors.numpy import load_file
from tokenizers import Tokenizer

# What the converted model needs unchanged.
_COPIED = ("tokenizer.json", "preprocessor_config.json")
SOURCE_FILES = ("config.json", "generation_config.json", *_COPIED)
_SECONDS_PER_TIMESTAMP = 0.02


class _Weights:
    """The model's arrays, by their names in Transformers."""

    def __init__(self, folder: Path) -> None:
        self._arrays: dict[str, Any] = {}
        for path in sorted(folder.glob("model*.safetensors")):
            self._arrays |= load_file(path)

    def __getitem__(self, name: str) -> Any:
        return self._arrays[f"model.{name}"].astype("float32")

    def fill(self, layer: Any, name: str) -> Any:
        """Give a linear layer or a convolution its weight and any bias, and return it."""
        layer.weight = self[f"{name}.weight"]
        if f"model.{name}.bias" in self._arrays:
            layer.bias = self[f"{name}.bias"]
        return layer

    def fill_norm(self, norm: Any, name: str) -> None:
        norm.gamma = self[f"{name}.weight"]
        norm.beta = self[f"{name}.bias"]

    def fill_attention(self, attention: Any, name: str, groups: list[str]) -> None:
        """``groups`` says which of the query, key and value share a layer, as in ["q", "kv"]."""
        for layer, group in zip(attention.linear, groups, strict=False):
            fuse_linear(layer, [self.fill(LinearSpec(), f"{name}.{part}_proj") for part in group])
        self.fill(attention.linear[-1], f"{name}.out_proj")
        self.fill_norm(attention.layer_norm, f"{name}_layer_norm")

    def fill_stack(self, stack: Any, name: str) -> None:
        """Fill what the encoder and the decoder have in common."""
        stack.position_encodings.encodings = self[f"{name}.embed_positions.weight"]
        self.fill_norm(stack.layer_norm, f"{name}.layer_norm")
        for number, layer in enumerate(stack.layer):
            prefix = f"{name}.layers.{number}"
            self.fill_attention(layer.self_attention, f"{prefix}.self_attn", ["qkv"])
            if name == "decoder":
                self.fill_attention(layer.attention, f"{prefix}.encoder_attn", ["q", "kv"])
            self.fill(layer.ffn.linear_0, f"{prefix}.fc1")
            self.fill(layer.ffn.linear_1, f"{prefix}.fc2")
            self.fill_norm(layer.ffn.layer_norm, f"{prefix}.final_layer_norm")


def convert(source: Path, target: Path) -> None:
    """Write the model of one folder into another, with weights of 8 bits."""
    config = json.loads((source / "config.json").read_bytes())
    spec = WhisperSpec(
        config["encoder_layers"],
        config["encoder_attention_heads"],
        config["decoder_layers"],
        config["decoder_attention_heads"],
    )
    weights = _Weights(source)
    weights.fill(spec.encoder.conv1, "encoder.conv1")
    weights.fill(spec.encoder.conv2, "encoder.conv2")
    weights.fill_stack(spec.encoder, "encoder")
    weights.fill_stack(spec.decoder, "decoder")
    # The decoder reads and writes tokens through one table.
    weights.fill(spec.decoder.embeddings, "decoder.embed_tokens")
    weights.fill(spec.decoder.projection, "decoder.embed_tokens")

    generation = json.loads((source / "generation_config.json").read_bytes())
    spec.config.suppress_ids = generation["suppress_tokens"]
    spec.config.suppress_ids_begin = generation["begin_suppress_tokens"]
    spec.config.alignment_heads = generation["alignment_heads"]
    spec.config.lang_ids = sorted(generation.get("lang_to_id", {}).values())
    spec.register_vocabulary(_vocabulary(source, config["vocab_size"]))

    spec.validate()
    spec.optimize(quantization="int8")
    spec.save(str(target))
    for name in _COPIED:
        shutil.copyfile(source / name, target / name)


def _vocabulary(source: Path, size: int) -> list[str]:
    """Return the tokens in order. Older tokenizers leave out the timestamps, which come last."""
    numbers = Tokenizer.from_file(str(source / "tokenizer.json")).get_vocab()
    tokens = sorted(numbers, key=numbers.__getitem__)[:size]
    missing = range(size - len(tokens))
    return [*tokens, *(f"<|{step * _SECONDS_PER_TIMESTAMP:.2f}|>" for step in missing)]
