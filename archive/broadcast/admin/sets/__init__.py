"""The pages of sets. They lie here because a set's page shows its media, airings and licences."""
