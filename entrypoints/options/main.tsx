import { mount } from '../../components/live/mount';
import { Options } from '../../components/options/options';
import '../../components/styles/options.css';

mount(<Options />);
