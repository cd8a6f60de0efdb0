from attestary.domain.workspaces.events import (
    MemberAdded,
    MemberRemoved,
    OwnershipOffered,
    OwnershipTransferred,
    WorkspaceCreated,
    WorkspaceDeleted,
    WorkspaceRenamed,
    WorkspaceRestored,
)
from attestary.domain.workspaces.workspace import Workspace
from tests.rules.scenario import given


def lab():
    return given(Workspace, WorkspaceCreated("Lab", None, owner_id="ada"), MemberAdded("grace", "editor"))


def test_only_a_new_name_or_description_is_recorded():
    lab().when(Workspace.rename, " Lab ").then_nothing()
    lab().when(Workspace.describe, None).then_nothing()
    workspace = lab().when(Workspace.rename, "Firm").then(WorkspaceRenamed("Firm", previous="Lab"))
    workspace.when_undone().then(WorkspaceRenamed("Lab", previous="Firm"))


def test_a_role_allows_what_lower_ones_do():
    lab().when(Workspace.require, "grace", "viewer").then_nothing()
    lab().when(Workspace.require, "grace", "admin").then_refused("role_too_low")
    lab().when(Workspace.require, "stranger", "viewer").then_refused("not_found")


def test_a_deleted_workspace_is_closed_to_its_owner_until_it_is_restored():
    workspace = lab().when(Workspace.delete).then(WorkspaceDeleted("Lab"))
    workspace.when(Workspace.require, "ada", "viewer").then_refused("not_found")
    workspace.when(Workspace.restore).then(WorkspaceRestored("Lab"))
    workspace.when(Workspace.restore).then_nothing()


def test_a_person_is_a_member_once():
    lab().when(Workspace.add_member, "grace", "viewer").then_refused("already_a_member")
    lab().when(Workspace.remove_member, "stranger").then_refused("member_not_found")
    workspace = lab().when(Workspace.remove_member, "grace").then(MemberRemoved("grace", "editor"))
    workspace.when_undone().then(MemberAdded("grace", "editor"))


def test_there_is_exactly_one_owner():
    lab().when(Workspace.add_member, "alan", "owner").then_refused("invalid_role")
    lab().when(Workspace.change_role, "grace", "owner").then_refused("invalid_role")
    lab().when(Workspace.change_role, "ada", "admin").then_refused("owner_is_fixed")
    lab().when(Workspace.remove_member, "ada").then_refused("owner_is_fixed")


def test_ownership_passes_when_an_offer_is_accepted():
    workspace = lab().when(Workspace.accept_ownership, "grace").then_refused("not_offered")
    workspace.when(Workspace.offer_ownership, "grace").then(OwnershipOffered("grace"))
    workspace.when(Workspace.accept_ownership, "grace").then(OwnershipTransferred("grace", previous_id="ada"))
    assert workspace.aggregate.roles == {"ada": "admin", "grace": "owner"}


def test_an_offer_lapses_when_the_heir_leaves():
    workspace = lab().when(Workspace.offer_ownership, "grace").when(Workspace.remove_member, "grace")
    workspace.when(Workspace.accept_ownership, "grace").then_refused("not_offered")
