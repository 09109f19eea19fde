"""Which part of the manual each page of the site leads to, in each language."""

from typing import NamedTuple

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import get_language


class Topic(NamedTuple):
    """One part of the manual, as ``page#anchor`` in each language."""

    english: str
    chinese: str

    def url(self) -> str:
        """Return the address of this part in the reader's language."""
        target = self.english if get_language() == "en" else self.chinese
        name, _hash, anchor = target.partition("#")
        return f"{reverse('admin:station_guide_page', args=[name])}#{anchor}"


def _guide(role: str, english_anchor: str, chinese_anchor: str) -> Topic:
    """Return a section of a guide that exists in both languages."""
    page = f"docs/guides/{role}"
    return Topic(f"{page}.md#{english_anchor}", f"{page}.zh.md#{chinese_anchor}")


CONTENTS = Topic("README.md#manual", "README.zh.md#手册")

# Each part of the manual, with the names of the routes that lead to it. "route/name" is for the
# pages of that route whose address holds this ``name``.
_ROUTES_OF_TOPICS = {
    CONTENTS: ["index", "station_guide_page"],
    # The catalog.
    _guide("archivist", "find-a-program", "查找节目"): [
        "programs_program_changelist",
        "programs_program_overview",
    ],
    _guide("archivist", "catalogue-a-program", "著录新节目"): ["programs_program_add"],
    _guide("archivist", "edit-a-program", "修改节目"): [
        "programs_program_change",
        "programs_program_rows",
        "programs_program_marc",
        "programs_program_short",
        "programs_program_problems",
    ],
    _guide("archivist", "find-a-story-or-a-shot", "查找一条新闻或一个镜头"): [
        "programs_program_segments_found"
    ],
    _guide("archivist", "log-segments-scenes-and-shots", "著录片段场景和镜头"): [
        "programs_program_segments"
    ],
    _guide("archivist", "submit-and-check", "提交和审核"): [
        "programs_program_queue",
        "programs_program_workload",
    ],
    _guide("archivist", "change-the-templates", "修改模板"): [
        "programs_stationtemplate_changelist",
        "programs_stationtemplate_edit",
    ],
    _guide("archivist", "merge-duplicates", "合并重复的记录"): [
        "programs_merge_changelist",
        "programs_merge_new",
        "programs_merge_change",
    ],
    _guide("archivist", "read-the-history-and-go-back", "查看历史和恢复旧版"): [
        "programs_program_history"
    ],
    _guide("archivist", "withdraw-a-program", "撤下节目"): ["programs_program_delete"],
    _guide("archivist", "change-many-records", "批量修改"): [
        "programs_bulkedit_changelist",
        "programs_bulkedit_new",
        "programs_bulkedit_change",
    ],
    _guide("archivist", "keep-names-columns-and-vocabularies", "整理责任者栏目和词表"): [
        "programs_heading_changelist",
        "programs_heading_merge",
        "programs_heading_change",
        "programs_column_changelist",
        "programs_column_change",
        "programs_term_changelist",
        "programs_term_add",
        "programs_term_change",
        "programs_term_history",
        "programs_term_delete",
    ],
    _guide("archivist", "catalogue-a-whole-serial", "著录一整部连续剧"): [
        "programs_programset_changelist",
        "programs_programset_add",
        "programs_programset_change",
        "programs_programset_rename",
        "programs_programset_missing",
        "programs_programset_folder",
    ],
    _guide("reviewer", "record-a-review", "登记审查意见"): [
        "programs_programset_review",
        "programs_program_rows/reviews",
    ],
    # Media and tapes.
    _guide("archivist", "make-the-words-in-a-file-searchable", "识别画面文字和语音"): [
        "media_mediafile_recognition"
    ],
    _guide("archivist", "add-a-media-file", "添加媒体文件"): [
        "media_mediafile_changelist",
        "media_mediafile_program",
        "media_mediafile_scan",
        "media_mediafile_fixity",
    ],
    _guide("archivist", "empty-the-inbox", "处理待认领的文件"): ["media_arrival_changelist"],
    _guide("administrator", "watch-a-folder", "监视文件夹"): ["media_watchedfolder_changelist"],
    _guide("archivist", "log-shots", "给镜头打点"): [
        "media_mediafile_player",
        "programs_program_rows/shots",
    ],
    _guide("archivist", "find-the-same-shot-elsewhere", "查找同一镜头的其他出处"): [
        "media_mediafile_same_shot"
    ],
    _guide("archivist", "collect-a-shot-list", "整理镜头单"): [
        "media_shotlist_changelist",
        "media_shotlist_change",
    ],
    _guide("archivist", "request-footage", "申请素材"): ["media_footagerequest_send"],
    _guide("archivist", "approve-and-deliver-footage", "审批和交付素材"): [
        "media_footagerequest_changelist",
        "media_footagerequest_change",
    ],
    _guide("archivist", "enter-tapes-and-print-labels", "登记磁带和打印标签"): [
        "media_copy_changelist",
        "media_copy_add",
        "media_copy_change",
        "media_copy_program",
        "media_copy_labels",
    ],
    _guide("archivist", "lend-and-take-back", "借出和归还"): [
        "media_copy_desk",
        "media_copy_loans",
    ],
    _guide("archivist", "choose-what-to-digitise-first", "决定先数字化哪些磁带"): [
        "media_copy_only_on_tape"
    ],
    # The schedule.
    _guide("scheduler", "find-what-aired", "查某个时间播了什么"): ["broadcast_airing_changelist"],
    _guide("scheduler", "read-the-grid", "看编排表"): ["broadcast_airing_grid"],
    _guide("scheduler", "plan-an-airing", "排一次播出"): ["broadcast_airing_add"],
    _guide("scheduler", "fill-a-gap", "填补空档"): ["broadcast_airing_fill"],
    _guide("scheduler", "move-or-remove-an-airing", "调整或删除播出"): ["broadcast_airing_change"],
    _guide("scheduler", "plan-a-serial", "排一部连续剧"): [
        "programs_programset_plan",
        "broadcast_planchange_changelist",
        "broadcast_planchange_change",
    ],
    _guide("scheduler", "copy-a-day-or-a-week", "复制一天或一周"): ["broadcast_airing_copy"],
    _guide("scheduler", "insert-drop-and-pre-empt", "插入抽掉和停播"): [
        "broadcast_airing_insert",
        "broadcast_airing_drop",
        "programs_programset_pre_empt",
    ],
    _guide("scheduler", "record-what-aired", "登记已播出"): ["programs_program_rows/airings"],
    _guide("scheduler", "enter-a-licence", "登记授权和查看剩余次数"): [
        "broadcast_airing_licences",
        "programs_programset_licence",
    ],
    _guide("scheduler", "deal-with-warnings", "处理提醒"): ["broadcast_airing_trouble"],
    _guide("scheduler", "import-a-schedule", "导入节目单"): ["exchange_importbatch_schedule"],
    _guide("scheduler", "link-unmatched-rows", "关联没有对上的节目"): [
        "broadcast_airing_unlinked",
        "broadcast_airing_link",
    ],
    _guide("scheduler", "export-and-print", "导出和打印节目单"): ["broadcast_airing_feeds"],
    _guide("scheduler", "make-a-report", "制作报表"): ["broadcast_airing_reports"],
    # Exchange.
    _guide("archivist", "import-records", "导入记录"): [
        "exchange_importbatch_changelist",
        "exchange_importbatch_add",
        "exchange_importbatch_change",
    ],
    _guide("archivist", "import-a-tape-list", "导入磁带目录"): ["exchange_importbatch_sheet"],
    _guide("archivist", "export-records", "导出记录"): [
        "exchange_importbatch_export",
        "exchange_exportfile_changelist",
    ],
    _guide("exchange", "add-a-partner", "添加交换单位"): [
        "exchange_partner_changelist",
        "exchange_partner_add",
        "exchange_partner_change",
        "exchange_partner_history",
        "exchange_partner_delete",
    ],
    _guide("exchange", "settle-a-conflict", "处理冲突"): ["exchange_conflict_changelist"],
    # The station.
    _guide("administrator", "set-up-a-station", "设置本台"): ["station_settings"],
    _guide("administrator", "keep-the-channels", "管理频道"): [
        "broadcast_channel_changelist",
        "broadcast_channel_add",
        "broadcast_channel_change",
        "broadcast_channel_history",
        "broadcast_channel_delete",
    ],
    _guide("administrator", "add-a-user", "添加用户"): ["auth_user_changelist", "auth_user_add"],
    _guide("administrator", "give-an-api-token", "发放-api-令牌"): ["auth_user_token"],
    _guide("administrator", "look-after-accounts", "管理账号"): [
        "auth_user_change",
        "auth_user_password_change",
        "auth_user_history",
        "auth_user_delete",
        "password_change",
        "password_change_done",
    ],
    _guide("administrator", "change-what-a-role-may-do", "调整角色的权限"): [
        "auth_group_changelist",
        "auth_group_add",
        "auth_group_change",
        "auth_group_history",
        "auth_group_delete",
    ],
    _guide("administrator", "back-up", "备份"): ["station_backups"],
    _guide("administrator", "watch-for-trouble", "留意故障"): ["jobs_job_changelist"],
}
TOPICS = {route: topic for topic, routes in _ROUTES_OF_TOPICS.items() for route in routes}


def help_url(request: HttpRequest) -> str:
    """Return the address of the part of the manual that explains the requested page."""
    match = request.resolver_match
    if match is None:
        return CONTENTS.url()
    route = match.url_name or ""
    narrower = TOPICS.get(f"{route}/{match.kwargs.get('name')}")
    return (narrower or TOPICS.get(route, CONTENTS)).url()
