import { describeContract } from './describe-contract';
import { jsonapiServer, withoutDialect } from './local-targets';

describeContract(jsonapiServer);
describeContract(withoutDialect(jsonapiServer));
