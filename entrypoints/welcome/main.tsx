import { mount } from '../../components/live/mount';
import { Welcome } from '../../components/welcome/welcome';
import '../../components/styles/welcome.css';

mount(<Welcome />);
