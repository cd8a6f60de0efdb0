"""A proof as lists show it. Deleting one only hides it: bundles need every file, and only erasure destroys."""

from attestary.domain.documents.items import Deletion, Item, ItemDeleted, ItemRestored


class ArtifactDeleted(ItemDeleted):
    TOPIC = "artifact.deleted"
    TEXT = "Deleted artifact {key}"


class ArtifactRestored(ItemRestored):
    TOPIC = "artifact.restored"
    TEXT = "Restored artifact {key}"


class Artifact(Item):
    """Its key is its proof's id. Its stream starts with its first deletion."""

    KIND = "artifact"
    DELETION = Deletion(ArtifactDeleted, ArtifactRestored)
