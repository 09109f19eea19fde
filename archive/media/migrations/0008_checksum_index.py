from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("media", "0007_extracts"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="mediafile",
            index=models.Index(fields=["sha256", "size"], name="media_checksums"),
        ),
    ]
