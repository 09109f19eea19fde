"""Where a program's picture and sound are kept: in media files, and on tapes and discs.

``files``     attaching a file to a program, measuring it, making its proxy and checking it
``shots``     where shots lie in a file; detecting, logging, collecting and cutting them
``captions``  caption files, and their words in search
``recognition``  machine text, from the screen and from speech
``tapes``     the tape library: copies, barcodes, labels and loans
``ffmpeg``    running ffmpeg and ffprobe, for ``files`` and ``shots``
"""
