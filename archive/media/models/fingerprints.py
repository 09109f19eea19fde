"""The index through which the same footage is found in other files."""

from django.db import models

from archive.media.models.files import MediaFile


class Fingerprint(models.Model):
    """Says that all of a file's keyframes are in the index."""

    media = models.OneToOneField(
        MediaFile, models.CASCADE, primary_key=True, related_name="fingerprint"
    )

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.media)


class FrameKey(models.Model):
    """One keyframe of a file, under the key of its signature."""

    media = models.ForeignKey(MediaFile, models.CASCADE, related_name="+")
    frame = models.IntegerField()
    key = models.BigIntegerField()

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["key"], name="media_frame_keys")]

    def __str__(self) -> str:
        return f"{self.key:08x}"
