"""Machine text: what the picture shows in writing, and what the sound says.

``extras``       whether the optional libraries are installed, and how to get them
``jobs``         the two kinds of job, and asking for them
``working``      running the worker, and keeping its results so that a job can resume
``worker``       the process that holds a model. It needs no Django, and nor do these two:
``screen``       finding, following and reading lines of text, and telling which are captions
``speech``       fetching a Whisper model, and transcribing with it
``transcripts``  storing machine text as a caption track, and correcting it
``stories``      headlines as proposed segments
"""
