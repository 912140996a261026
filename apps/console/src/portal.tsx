import './styles/index.css';
import { render } from 'preact';
import { Portal } from './portal/portal.tsx';

render(<Portal />, document.body);
