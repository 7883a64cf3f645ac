import { renderToString } from 'preact-render-to-string';
import type { Report } from '../../utils/model/report';
import { printable } from '../../utils/report/formats/printable';
import { REPORT_STYLES } from '../styles/report';
import { THEME_STYLES } from '../styles/theme';
import { VIEW_STYLES } from '../styles/views';
import { ReportBody } from './report-body';

/** One file that runs no script and loads nothing; its own policy holds it to that. */
export function renderHtml(report: Report): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Token storage report</title>
<style>${THEME_STYLES}${VIEW_STYLES}${REPORT_STYLES}</style>
</head>
<body>${printable(renderToString(<ReportBody report={report} />))}</body>
</html>
`;
}
