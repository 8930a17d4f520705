from django.db import migrations


class Migration(migrations.Migration):
    operations = [
        migrations.RunSQL(
            "CREATE TABLE events (what text, pod text, version text, at timestamptz DEFAULT clock_timestamp())"
        )
    ]
