"""OAI-PMH 2.0: serving it, and harvesting it."""

NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
SECONDS = "YYYY-MM-DDThh:mm:ssZ"
