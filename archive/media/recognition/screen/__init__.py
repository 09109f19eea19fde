"""Reading the text that is burned into a picture.

``strokes``    the cheap measures, which tell when text comes and goes
``models``     the two costly ones, which find a line and read it
``watching``   following each line from sample to sample, which gives a ``Sighting``
``sightings``  joining sightings into lines, and leaving out logos and clocks
``headlines``  telling headlines from subtitles and name straps

Only the first three need the extra ``ocr``.
"""
