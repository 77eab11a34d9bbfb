import { nativeConversations } from './native.js';
import { webChannelConversations } from './webchannel.js';

export const conversations = { ...nativeConversations, ...webChannelConversations };
