from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("exchange", "0003_airing_details"),
    ]

    operations = [
        migrations.AddField(
            model_name="scheduleitem",
            name="previous",
            field=models.JSONField(null=True),
        ),
        migrations.AlterField(
            model_name="scheduleitem",
            name="status",
            field=models.CharField(
                choices=[("aired", "Aired"), ("planned", "Planned"), ("cancelled", "Cancelled")],
                max_length=10,
            ),
        ),
    ]
