"""Turning speech into lines of text with Whisper.

``model_files``   finding a model by its hub id or folder, and fetching it once
``converting``    writing a model that was published for Transformers in the form that we run
``transcribing``  listening to the speech in a recording, and to nothing else
``phrases``       cutting what was heard into captions. Only this needs no extra.
"""

# What Whisper hears. The job writes samples at this rate, and the worker reads them.
SAMPLE_RATE = 16_000
