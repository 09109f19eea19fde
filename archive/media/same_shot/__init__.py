"""Finding the same footage in other files.

``framing`` finds the picture within a frame, and ``signatures`` describes it in a few numbers.
``fingerprinting`` is the job that keeps these for every frame, in a ``fingerprint_files`` file,
and indexes two frames a second. ``finding`` asks that index for candidates, ``aligning`` settles
each, and ``overlays`` tells which copy has more laid over it.
"""
