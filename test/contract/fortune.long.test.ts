import { describeContract } from './describe-contract';
import { fortune, withoutDialect } from './local-targets';

describeContract(fortune);
describeContract(withoutDialect(fortune, { keyCase: 'kebab' }));
