"""Who may change the station's settings and handle its backups."""

# No table lists this permission, so no role can be given it. An administrator is a superuser, and
# has every permission. A backup holds all secrets, so nobody with fewer rights may have one.
ADMINISTER = "station.administer"
