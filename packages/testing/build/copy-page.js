// A report is the dashboard's own page, so this package ships a copy of it.
import { copyFileSync } from 'node:fs';

copyFileSync('node_modules/@vbus/dashboard/dist/report.html', 'dist/report.html');
