const subject = () => ({
  folder: import.meta.dirname,
  imports: [
    "export { autorun, computed, makeObservable, observable } from 'mobx';",
    "export { newWebSocketRpcSession } from 'capnweb';",
  ],
});

export default { MobX: subject, "MobX + Cap'n Web": subject };
