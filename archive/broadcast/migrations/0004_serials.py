import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("broadcast", "0003_revisions"),
        ("programs", "0009_sets"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="PlanChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("summary", models.JSONField()),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                ("is_undone", models.BooleanField(default=False, verbose_name="undone")),
            ],
            options={
                "verbose_name": "change of plan",
                "verbose_name_plural": "changes of plan",
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="PlanChangeItem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("airing_id", models.BigIntegerField()),
                ("before", models.JSONField(null=True)),
                ("after", models.JSONField(null=True)),
                ("is_kept", models.BooleanField(default=False)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="RemovedAiring",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("changed_at", models.DateTimeField()),
                ("listed_title", models.TextField()),
                ("kind", models.CharField(max_length=10)),
                ("time", models.TextField()),
                ("column", models.TextField()),
                ("time_value", models.DateField(null=True)),
                ("time_precision", models.CharField(blank=True, default="", max_length=5)),
                ("start", models.DateTimeField(null=True)),
                ("end", models.DateTimeField(null=True)),
                ("length_seconds", models.FloatField(null=True)),
                ("period_start", models.DateTimeField(null=True)),
                ("period_end", models.DateTimeField(null=True)),
                ("revision", models.PositiveIntegerField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="TitleLink",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("title", "Title"), ("set", "Set"), ("house", "House Number")],
                        max_length=5,
                    ),
                ),
                ("key", models.CharField(max_length=200)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="airing",
            name="changed_at",
            field=models.DateTimeField(default=django.utils.timezone.now),
        ),
        migrations.AddField(
            model_name="airing",
            name="house_number",
            field=models.TextField(blank=True, default="", verbose_name="house number"),
        ),
        migrations.AddField(
            model_name="airing",
            name="is_fixed",
            field=models.BooleanField(default=False, verbose_name="fixed time"),
        ),
        migrations.AddField(
            model_name="airing",
            name="is_marked_rerun",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="airing",
            name="planned_time",
            field=models.TextField(blank=True, default="", verbose_name="planned time"),
        ),
        migrations.AddField(
            model_name="airing",
            name="slot_weekdays",
            field=models.CharField(blank=True, default="", max_length=7),
        ),
        migrations.AddField(
            model_name="channel",
            name="tolerance_minutes",
            field=models.PositiveSmallIntegerField(
                default=10,
                help_text="A row of the log that is this close to a plan is that planned airing.",
                validators=[django.core.validators.MaxValueValidator(720)],
                verbose_name="tolerance of the as-run log, in minutes",
            ),
        ),
        migrations.AddField(
            model_name="licence",
            name="free_rerun_hours",
            field=models.PositiveIntegerField(
                blank=True,
                null=True,
                validators=[django.core.validators.MaxValueValidator(744)],
                verbose_name="hours for a free rerun",
            ),
        ),
        migrations.AddField(
            model_name="licence",
            name="set",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="licences",
                to="programs.programset",
            ),
        ),
        migrations.AlterField(
            model_name="airing",
            name="status",
            field=models.CharField(
                choices=[("aired", "Aired"), ("planned", "Planned"), ("cancelled", "Cancelled")],
                default="aired",
                max_length=10,
                verbose_name="status",
            ),
        ),
        migrations.AlterField(
            model_name="licence",
            name="program",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="licences",
                to="programs.program",
            ),
        ),
        migrations.AddIndex(
            model_name="airing",
            index=models.Index(fields=["changed_at", "id"], name="broadcast_a_changed_590d40_idx"),
        ),
        migrations.AddConstraint(
            model_name="licence",
            constraint=models.CheckConstraint(
                condition=models.Q(("program", None), ("set", None), _connector="XOR"),
                name="program_or_set",
            ),
        ),
        migrations.AddField(
            model_name="planchange",
            name="author",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="by",
            ),
        ),
        migrations.AddField(
            model_name="planchange",
            name="undone_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="planchangeitem",
            name="change",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="items",
                to="broadcast.planchange",
            ),
        ),
        migrations.AddField(
            model_name="removedairing",
            name="channel",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="broadcast.channel",
            ),
        ),
        migrations.AddField(
            model_name="removedairing",
            name="program",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="programs.program",
            ),
        ),
        migrations.AddField(
            model_name="titlelink",
            name="program",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="programs.program",
            ),
        ),
        migrations.AddField(
            model_name="titlelink",
            name="set",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="title_links",
                to="programs.programset",
            ),
        ),
        migrations.AddIndex(
            model_name="removedairing",
            index=models.Index(fields=["changed_at", "id"], name="broadcast_r_changed_7cd6ae_idx"),
        ),
        migrations.AddConstraint(
            model_name="titlelink",
            constraint=models.UniqueConstraint(fields=("key", "kind"), name="one_link_per_key"),
        ),
    ]
