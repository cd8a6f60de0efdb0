from uuid import uuid4


def test_a_record_holds_values_by_field(case):
    tracker = case.tracker()
    path, title = f"/trackers/{tracker['id']}", tracker["fields"][0]["id"]
    link = case.ok("POST", f"{path}/fields", {"name": "Link", "type": "link"})["id"]
    record = case.ok("POST", f"{path}/records")
    assert (record["values"], record["status"], record["req"]) == ({}, "Applied", None)

    own = f"{path}/records/{record['id']}"
    case.ok("PUT", f"{own}/values/{title}", {"value": "Medal", "fieldId": title})
    patched = case.ok("PATCH", own, {"values": {link: "https://example.org"}, "req": "Judging", "notes": "Gold"})
    assert patched["values"] == {title: "Medal", link: "https://example.org"}
    assert case.ok("PATCH", own, {"status": "Won"})["req"] == "Judging"
    assert case.ok("PATCH", own, {"req": None})["req"] is None
    assert case.ok("PATCH", path, {"color": "red"})["records"][0]["notes"] == "Gold"

    assert case.status("PUT", f"{own}/values/{title}", {"value": "x", "fieldId": link}) == 400
    assert case.status("PUT", f"{own}/values/{uuid4()}", {"value": "x"}) == 404
    assert case.status("POST", f"{path}/fields", {"name": "Score", "type": "number"}) == 422
    assert case.status("PATCH", f"/trackers/{case.tracker()['id']}/records/{record['id']}", {}) == 404


def test_configuring_again_keeps_the_values_of_fields_that_stay(furnished):
    ids = furnished.ids
    fields = [{"name": "Level", "type": "select", "options": ["National"]}, {"name": "Title", "type": "text"}]
    configuration = {"name": "Prizes", "statuses": [], "preset": "", "fields": fields}
    tracker = furnished.ok("PUT", f"/trackers/{ids['trackerId']}/configure", configuration)
    assert [field["name"] for field in tracker["fields"]] == ["Level", "Title"]
    assert tracker["records"][0]["values"] == {ids["fieldId"]: "Prize Marker"}
    assert furnished.change("PUT", f"/trackers/{ids['trackerId']}/configure", configuration) is None


def test_deleting_a_tracker_unlinks_what_pointed_at_its_records(furnished):
    furnished.ok("DELETE", f"/trackers/{furnished.ids['trackerId']}")
    state = furnished.state()
    assert (state["trackers"], "linkedRecordId" in state["tasks"][0]) == ([], False)
    assert furnished.ok("GET", "/events")[0]["text"] == "Deleted the tracker “Awards”"
