"""The exports of other systems, as data. Headers are compared in any spelling, without a [remark]."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Layout:
    title: str
    # A file has this layout if it has all these headers. "a|b" is either.
    telling: tuple[str, ...]
    # Header to options, separated by spaces; "" for a column that is known to mean nothing here.
    # Where two headers have the same option, the first wins. Attributes such as Department need no entry.
    columns: Mapping[str, str]
    # The headers that could be the username, where only the pod's owner knows which is.
    usernames: tuple[str, ...] = ()
    # Header to cell to meaning.
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # Symphony's own scripts use our names, and a file of theirs may be a roster as well.
    is_foreign: bool = True
    # What the system puts around text, inside the cell.
    quote: str = ""
    # Whether its files may come without a header, in the order of `columns`.
    has_fixed_order: bool = False


_BLOCKED = {"yes": "absent", "no": "present"}

LAYOUTS = {
    "entra_id": Layout(
        "Entra ID's user download",
        telling=("userPrincipalName", "accountEnabled|directorySynced|identityIssuer"),
        columns={
            "userPrincipalName": "username",
            "accountEnabled": "state",
            "mail": "email",
            "givenName": "first_name",
            "surname": "last_name",
            "jobTitle": "title",
            "officeLocation": "location",
            "telephoneNumber": "work_phone_number",
            "mobilePhone": "mobile_phone_number",
            "employeeHireDate": "start_date",
            "employeeLeaveDateTime": "end_date",
        },
    ),
    "entra_id_bulk": Layout(
        "Entra ID's bulk-create template",
        telling=("User name", "Block sign in (Yes/No)"),
        columns={
            "User name": "username email",
            "Block sign in (Yes/No)": "state",
            "Name": "display_name",
            "Job title": "title",
            "Office": "location",
            "Office phone": "work_phone_number",
            "Mobile phone": "mobile_phone_number",
        },
        values={"Block sign in (Yes/No)": _BLOCKED},
    ),
    "microsoft_365": Layout(
        "Microsoft 365's user export",
        telling=("User principal name", "Block credential"),
        columns={
            "User principal name": "username email",
            "Block credential": "state",
            "Office": "location",
            "Phone number": "work_phone_number",
            "Mobile Phone": "mobile_phone_number",
        },
        values={"Block credential": _BLOCKED},
    ),
    "active_directory": Layout(
        "Active Directory's user export",
        telling=("SamAccountName|DistinguishedName",),
        usernames=("SamAccountName", "UserPrincipalName"),
        columns={
            "Enabled": "state",
            "userAccountControl": "state",
            "EmailAddress": "email",
            "mail": "email",
            "GivenName": "first_name",
            "Surname": "last_name",
            "sn": "last_name",
            "Office": "location",
            "physicalDeliveryOfficeName": "location",
            "OfficePhone": "work_phone_number",
            "telephoneNumber": "work_phone_number",
            "MobilePhone": "mobile_phone_number",
            "mobile": "mobile_phone_number",
            "accountExpires": "end_date",
            "AccountExpirationDate": "end_date",
            # Too many wrong passwords, for a few minutes.
            "LockedOut": "",
        },
    ),
    "okta": Layout(
        "Okta's user file",
        telling=("login", "firstName", "honorificPrefix|secondEmail|primaryPhone|profileUrl|managerId"),
        columns={
            "login": "username",
            "status": "state",
            "primaryPhone": "work_phone_number",
            "mobilePhone": "mobile_phone_number",
        },
        values={
            "status": {
                "STAGED": "absent",
                **dict.fromkeys(("PROVISIONED", "RECOVERY", "PASSWORD_EXPIRED", "LOCKED_OUT"), ""),
            }
        },
    ),
    "google_workspace": Layout(
        "Google Workspace's user list",
        telling=("Email Address", "Org Unit Path"),
        columns={
            "Email Address": "username email",
            "Status": "state",
            "Employee Title": "title",
            "Work Phone": "work_phone_number",
            "Mobile Phone": "mobile_phone_number",
        },
    ),
    "bamboohr": Layout(
        "BambooHR's employee report",
        telling=("Employee #", "Work Email", "Reports To"),
        usernames=("Work Email", "Employee #"),
        columns={
            "Work Email": "email",
            "Status": "state",
            "Job Title": "title",
            "Work Phone": "work_phone_number",
            "Mobile Phone": "mobile_phone_number",
        },
    ),
    "symphony_report": Layout(
        "Symphony's PowerShell user report",
        telling=("userName", "createdBy", "lastUpdatedDate", "lastLoginDate"),
        columns={},
        is_foreign=False,
        quote="'",
    ),
    "symphony_loader": Layout(
        "Symphony's PowerShell loader",
        telling=("#email", "firstName", "lastName", "username"),
        columns={
            "email": "email",
            "firstName": "first_name",
            "lastName": "last_name",
            "username": "username",
            "displayName": "display_name",
        },
        is_foreign=False,
        has_fixed_order=True,
    ),
}
