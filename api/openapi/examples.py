"""Bodies for the requests that most clients make, by responder."""

_ADA = {"email": "ada@example.org", "password": "a long pass phrase"}

EXAMPLES: dict[str, object] = {
    "register": _ADA | {"name": "Ada"},
    "log_in": _ADA,
    "register_user": _ADA | {"displayName": "Ada"},
    "log_in_user": _ADA,
    "create_api_key": {"name": "Nightly script"},
    "start_agent_login": {"name": "Research assistant", "entityId": "assistant-1", "scope": "read"},
    "create_workspace": {"name": "Contracts"},
    "add_member": {"email": "ada@example.org", "role": "editor"},
    "send_invite": {"email": "ada@example.org", "role": "editor"},
    "send_case_invite": {"email": "ada@example.org", "role": "counsel"},
    "create_case": {"visa": "eb1a", "name": "Ada's petition"},
    "add_group": {"name": "Awards"},
    "add_evidence": {"groupId": "awards", "title": "Certificate"},
    "add_task": {"title": "Ask for a letter", "priority": "high"},
    "create_document": {"title": "Supply agreement"},
    "add_comment": {"content": "Is this still the term?", "anchorText": "thirty days"},
    "make_suggestion": {"changeType": "replace", "originalText": "thirty days", "proposedText": "sixty days"},
    "save_version": {"name": "Sent for review", "snapshotHtml": "<p>Terms</p>", "snapshotText": "Terms"},
    "compose": {"prompt": "Write a clause on late payment."},
    "export_pdf": {"html": "<p>Terms</p>", "paper": "a4"},
    "create_org_preset": {"name": "House style", "settings": {"figures": "full", "doi": True}},
    "ask_library": {"message": "What is known about sleep and memory?"},
    "invoke_mcp": {"jsonrpc": "2.0", "id": 1, "method": "tools/list"},
    "add_webhook": {"url": "https://example.org/hooks/attestary"},
}
