from attestary.domain.proofs.artifact import Artifact, ArtifactDeleted, ArtifactRestored
from attestary.domain.proofs.reports import Report, ReportDeleted, ReportWritten, Totals
from tests.rules.scenario import given


def test_deleting_an_artifact_can_be_undone_and_redone():
    artifact = given(Artifact).when(Artifact.delete).then(ArtifactDeleted())
    artifact.when_undone().then(ArtifactRestored())
    artifact.when_undone().then(ArtifactDeleted())


def test_a_deleted_report_is_missing():
    report = given(Report, ReportWritten("pass", Totals(), triggered_by="cron", findings=[]))
    report.when(Report.existing).then_nothing()
    report.when(Report.delete).then(ReportDeleted())
    report.when(Report.existing).then_refused("report_not_found")
