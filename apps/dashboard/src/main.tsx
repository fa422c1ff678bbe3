import './styles/theme.css';
import './styles/controls.css';
import './styles/layout.css';
import './styles/rig.css';
import './styles/motion.css';
import './styles/timeline.css';
import './styles/drive.css';
import './styles/marks.css';
import './styles/board.css';
import './styles/settings.css';
import './styles/traffic.css';
import { render } from 'preact';
import { App } from './app.js';
import { stayConnected } from './session/connection.js';
import { openReport } from './session/report.js';

const report = document.getElementById('report');
void (report ? openReport(report.textContent ?? '') : stayConnected());
render(<App />, document.getElementById('app') as HTMLElement);
