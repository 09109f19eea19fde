"""Watch folders: noticing new files, matching them to programs, and the inbox for the rest.

``polling`` queues the job, which has ``looking`` compare each folder's ``listing`` with what is
known. ``matching`` and ``titles`` find a file's program, and ``inbox`` takes the file in. No file
of the station's is ever moved, changed or deleted.
"""
