"""What the media tests share, apart from fixtures."""

import shutil

from archive.programs.models import Program
from tests.factories import tagged

COPIES = "/admin/media/copy/"
FILES = "/admin/media/mediafile/"
LISTS = "/admin/media/shotlist/"
REQUESTS = "/admin/media/footagerequest/"


SRT = """1
00:00:01,000 --> 00:00:02,000
<i>各位观众</i>，晚上好

2
00:00:02,500 --> 00:00:03,900
朱镕清说：长江大
桥 a<b 通车了
1997
"""


def logged(program):
    """Return the program's 968s as they are now stored."""
    return tagged(Program.objects.get(pk=program.pk), "968")


def place(source, path):
    """Copy a file to the path, making its folders, and return the path."""
    path.parent.mkdir(parents=True, exist_ok=True)
    return shutil.copyfile(source, path)


def spoil(path):
    """Change one bit of the file, and leave its size as it was."""
    data = bytearray(path.read_bytes())
    data[-1] ^= 1
    path.write_bytes(data)
