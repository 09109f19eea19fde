from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("media", "0008_checksum_index"),
    ]

    operations = [
        migrations.AddField(
            model_name="mediafile",
            name="tape_check",
            field=models.JSONField(null=True),
        ),
    ]
