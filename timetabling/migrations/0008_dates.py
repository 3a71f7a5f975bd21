"""Outages, date changes and bookings, and the dates from which releases and claims hold."""

from typing import Any

import django.db.models.deletion
import django.db.models.manager
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


def span_claims(apps: Any, schema_editor: Any) -> None:
    """Until now a term's claims were those of its latest release, for all of its dates."""
    claims = apps.get_model("timetabling", "RoomClaim")._base_manager
    releases = apps.get_model("timetabling", "Release")._base_manager
    for term in set(claims.values_list("term_id", flat=True)):
        latest = releases.filter(term_id=term).order_by("-number").first()
        if dates := latest and latest.content["instance"].get("term"):
            claims.filter(term_id=term).update(first=dates["start"], last=dates["end"])


class Migration(migrations.Migration):

    dependencies = [
        ('timetabling', '0007_cohorts_and_wishes'),
    ]

    operations = [
        migrations.AddField(
            model_name='release',
            name='effective',
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name='roomclaim',
            name='cut_short',
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name='roomclaim',
            name='first',
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name='roomclaim',
            name='last',
            field=models.DateField(null=True),
        ),
        migrations.CreateModel(
            name='Booking',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('title', models.CharField(max_length=200)),
                ('responsible', models.CharField(blank=True, max_length=200)),
                ('start', models.PositiveSmallIntegerField()),
                ('end', models.PositiveSmallIntegerField()),
                ('created', models.DateTimeField(default=django.utils.timezone.now)),
                ('room', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='bookings', to='timetabling.room')),
                ('unit', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='bookings', to='timetabling.unit')),
                ('user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-pk'],
            },
            managers=[
                ('unscoped', django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name='Outage',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('first', models.DateField()),
                ('last', models.DateField()),
                ('start', models.PositiveSmallIntegerField(default=0)),
                ('end', models.PositiveSmallIntegerField(default=1440)),
                ('note', models.TextField(blank=True)),
                ('created', models.DateTimeField(default=django.utils.timezone.now)),
                ('room', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='outages', to='timetabling.room')),
                ('user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['first', 'start', 'pk'],
            },
            managers=[
                ('unscoped', django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name='DateChange',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('meeting', models.BigIntegerField()),
                ('first', models.DateField()),
                ('last', models.DateField(null=True)),
                ('cancelled', models.BooleanField(default=False)),
                ('start', models.PositiveSmallIntegerField(null=True)),
                ('end', models.PositiveSmallIntegerField(null=True)),
                ('shift', models.SmallIntegerField(default=0)),
                ('to_meeting', models.BigIntegerField(null=True)),
                ('note', models.TextField(blank=True)),
                ('created', models.DateTimeField(default=django.utils.timezone.now)),
                ('room', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='date_changes', to='timetabling.room')),
                ('term', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='date_changes', to='timetabling.term')),
                ('user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('outage', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='date_changes', to='timetabling.outage')),
            ],
            options={
                'ordering': ['pk'],
            },
            managers=[
                ('unscoped', django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name='UnitLink',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('token', models.CharField(max_length=64, unique=True)),
                ('unit', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='timetabling.unit')),
            ],
            options={
                'abstract': False,
            },
            managers=[
                ('unscoped', django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name='BookingDate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(db_index=True)),
                ('displaced', models.BooleanField(default=False)),
                ('booking', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='dates', to='timetabling.booking')),
            ],
            options={
                'ordering': ['date'],
                'constraints': [models.UniqueConstraint(fields=('booking', 'date'), name='booked_once')],
            },
            managers=[
                ('unscoped', django.db.models.manager.Manager()),
            ],
        ),
        migrations.RunPython(span_claims, migrations.RunPython.noop),
    ]
