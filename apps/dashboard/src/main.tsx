import 'uplot/dist/uPlot.min.css';
import './styles/theme.css';
import './styles/controls.css';
import './styles/layout.css';
import './styles/rig.css';
import './styles/motion.css';
import './styles/board.css';
import './styles/traffic.css';
import { render } from 'preact';
import { App } from './app.js';
import { stayConnected } from './session/connection.js';

render(<App />, document.getElementById('app') as HTMLElement);
void stayConnected();
