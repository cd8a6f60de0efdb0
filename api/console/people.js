import { call, get } from "./client.js";
import { badge, card, el, folded, note, row, rows } from "./dom.js";
import { confirm, notify } from "./feedback.js";
import { button, form, input, select } from "./forms.js";
import { refresh } from "./navigation.js";
import { copyButton } from "./secrets.js";

const ROLES = [
  ["counsel", "Counsel"],
  ["reader", "Reader"],
];

export async function peopleTab({ id, state, isOwner, change }) {
  const { invites } = isOwner ? await get(`/workspaces/${id}/invites?status=pending`) : {};

  async function remove({ id: personId, name }) {
    if (await confirm(`Remove ${name}?`, "They lose access to this case at once.", "Remove"))
      await change("DELETE", `/people/${personId}`);
  }

  const personRow = (person) =>
    row(
      person.name + (person.you ? " (you)" : ""),
      "",
      badge(person.role),
      isOwner && !person.you && button("Remove", () => remove(person), { of: person.name }),
    );

  function inviteRow({ id: inviteId, invitedEmail, inviteToken }) {
    const withdraw = () => call("DELETE", `/workspaces/${id}/invites/${inviteId}`).then(refresh);
    const address = inviteToken && `${location.origin}/#/invites/${inviteToken}`;
    return row(
      invitedEmail,
      address && folded("Its link", () => el("pre", address)),
      el(".actions", address && copyButton(address, "Copy link"), button("Withdraw", withdraw, { of: invitedEmail })),
    );
  }

  const action = (values) => change("POST", "/invites", values).then(() => notify(`${values.email} is invited.`));
  const fields = [
    input("Email", { name: "email", type: "email", required: true }),
    select({ name: "role", ariaLabel: "Role" }, ROLES),
  ];
  return [
    card("People", rows(state.people.map(personRow))),
    isOwner &&
      card(
        "Invite someone",
        note(
          "They need no account yet. Counsel can change, sign off and file. A reader only reads. If this server sends no mail, pass the link on yourself.",
        ),
        form({ label: "Invite", action, inline: true }, fields),
        rows(invites.map(inviteRow)),
      ),
  ];
}
