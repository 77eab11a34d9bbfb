import { html, nothing, type TemplateResult } from 'lit';
import { metaObjectOf } from '../../../object/class-record.js';
import { isWritableByPeers } from '../../../remote/members.js';
import { setProperty } from '../../../rpc/browser/index.js';
import { member as read } from '../../../support/values.js';
import { presentType } from '../../../types/plain-form.js';
import type { Field } from '../editors/field.js';
import type { Member } from '../editors/members.js';
import { inputs, PanelElement } from '../element.js';
import { iconButton } from '../parts.js';
import { valuesOf } from '../state/values.js';

/** Binds an editor, and perhaps a plot, to a replica's property. */
export class PropertyRow extends PanelElement {
  static override properties = inputs('member');
  declare member: Member;

  protected override willUpdate(): void {
    const { object, member } = this.member;
    this.keepSubscribed([object, member], () => valuesOf(object, member).subscribe(this.refresh));
  }

  protected override render(): TemplateResult {
    const { object, member, label, ancestors, plot } = this.member;
    const property = metaObjectOf(object).requireProperty(member);
    const field: Field = {
      label,
      type: property.metaType(),
      options: property.data.options,
      ancestors: [...ancestors, object],
      read: () => read(object, member),
      write: isWritableByPeers(property)
        ? (value) => setProperty(object as Record<string, string>, member, value as string)
        : undefined,
    };
    const canPlot = plot !== undefined && presentType(field.type).kind === 'number';
    const toggle = canPlot ? iconButton('plot', `Plot ${label}`, plot.toggle, plot.isPlotted) : nothing;
    return html`<q-editor .field=${field} .action=${toggle}></q-editor>
      ${canPlot && plot.isPlotted ? html`<q-plot .member=${this.member}></q-plot>` : nothing}`;
  }
}
