import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("programs", "0008_unknown_secret_subfields"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="program",
            name="set_marks",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddField(
            model_name="program",
            name="set_title",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.CreateModel(
            name="HistoryNote",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveIntegerField()),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("created", "Created"),
                            ("imported", "Imported"),
                            ("edited", "Edited"),
                            ("measured", "Length measured"),
                            ("withdrawn", "Withdrawn"),
                            ("restored", "Restored"),
                            ("reverted", "Reverted"),
                            ("planned", "Schedule changed"),
                            ("licensed", "Licence changed"),
                            ("internal", "Marked as internal"),
                            ("shared", "No longer internal"),
                            ("undone", "Import undone"),
                        ],
                        max_length=10,
                    ),
                ),
                ("text", models.TextField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "author",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "program",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="history_notes",
                        to="programs.program",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ProgramSet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("title", models.TextField(verbose_name="title")),
                ("title_key", models.CharField(max_length=200)),
                ("partner", models.TextField(blank=True, default="")),
                ("number", models.TextField(blank=True, default="")),
                ("season", models.PositiveIntegerField(null=True, verbose_name="season")),
                ("subset", models.TextField(blank=True, default="")),
                ("total", models.PositiveIntegerField(null=True)),
                ("year", models.PositiveIntegerField(null=True, verbose_name="year")),
                (
                    "split_from",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="programs.programset",
                    ),
                ),
            ],
            options={
                "verbose_name": "set",
                "verbose_name_plural": "sets",
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="program",
            name="set",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="programs",
                to="programs.programset",
            ),
        ),
        migrations.AddIndex(
            model_name="program",
            index=models.Index(fields=["set", "episode"], name="programs_pr_set_id_66abbc_idx"),
        ),
        migrations.AddIndex(
            model_name="program",
            index=models.Index(
                condition=models.Q(("set", None), models.Q(("set_key", ""), _negated=True)),
                fields=["id"],
                name="unplaced_programs",
            ),
        ),
        migrations.AddIndex(
            model_name="programset",
            index=models.Index(fields=["title_key"], name="programs_pr_title_k_47d981_idx"),
        ),
    ]
