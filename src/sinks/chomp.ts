import { badUsage } from '../base/errors.js';
import { sizeAt } from '../base/keys/key-buffer.js';
import type { Stop } from '../base/stop.js';
import type { Header } from '../cells/header.js';
import type { Outcome } from '../cells/packet.js';
import { copiesAt, targetEvents, type CellRecord, type Running } from '../cells/record.js';
import type { Lookups } from '../store/numbering.js';
import { PARTITIONS } from '../store/spool.js';
import { NumberedSink } from './numbering/numbered-sink.js';
import { recordOf, textOf } from './numbering/records.js';

/** Every cell asks about itself too, to learn its own number. */
const [LOWER, UPPER, SELF] = [0, 1, 2];
/** Heap bytes for each word of the faces gathered in one slice. */
const FACE_WEIGHT = 60;

interface Face {
  side: number;
  at: number;
  copies: number;
  name: string;
}

function notAComplex(): Error {
  return badUsage(
    'a cell lacks some of its faces, so this is no chain complex. That takes an HDA: constant weights, the a-posteriori semantics, and no cells removed',
  );
}

export function checkChomp({ filtered }: Header): void {
  if (filtered) throw notAComplex();
}

/** The chain complex over GF(2), in the text format that pg2hda writes for CHomP. */
export class ChompSink extends NumberedSink {
  async end({ stop }: Outcome): Promise<void> {
    const { out } = this.context;
    if (stop) return this.giveUp(stop);
    const lines = await this.boundaries(await this.numberFaces());
    const { counts } = this.numbering;
    out.text(`chain complex\n\nmax dimension = ${Math.max(0, counts.length - 1)}\n\n`);
    for (const [dimension, count = 0] of counts.entries()) {
      out.text(`dimension ${dimension}: ${count}\n\n`);
      for await (const page of lines.read(dimension % PARTITIONS)) {
        for (let at = 0; at < page.length; at += sizeAt(page, at)) {
          const payload = page.subarray(at + 2 + page[at + 1]);
          if (payload[0] === dimension) out.text(textOf(payload, 1));
        }
        await this.drain();
      }
      out.text('\n');
    }
  }

  /** CHomP must not compute the homology of a fragment, so this is deliberately no valid input for it. */
  giveUp({ reason }: Stop): void {
    this.context.out.text(`incomplete chain complex: ${reason}\n`);
  }

  /** A face asks for its number on behalf of the cell that it bounds. */
  protected take(cell: CellRecord): void {
    const { id, events } = cell;
    const request = (face: string, faceEvents: readonly Running[], bounded: string, words: number[]): void =>
      this.lookups.request(recordOf(face, words, `${bounded} ${this.label(faceEvents)}`));
    this.numbering.define(recordOf(id, [events.length]));
    request(id, events, id, [SELF, 0, 0]);
    for (const starter of cell.starters)
      request(id, events, starter.to, [LOWER, starter.at, copiesAt(targetEvents(cell, starter), starter.at)]);
    for (const { at, to } of cell.terminators) {
      if (at.length === 1)
        request(to, events.toSpliced(at[0], 1), id, [UPPER, at[0], copiesAt(events, at[0])]);
    }
  }

  /** A name in this format holds no blank and no sign, so all but word characters are percent-encoded. */
  private label(events: readonly Running[]): string {
    const plain = (label: string): string =>
      label.replace(/[^\p{L}\p{N}_.]/gu, (char) =>
        Buffer.from(char).toString('hex').toUpperCase().replace(/../g, '%$&'),
      );
    return (
      events.map(({ event }) => `(${plain(this.context.vocabulary.transitions[event])})`).join('*') || '1'
    );
  }

  private async numberFaces(): Promise<Lookups> {
    const byCell = this.moreLookups();
    await this.eachMatch(this.lookups, ({ payload, kind, number }) => {
      if (kind < 0) throw notAComplex();
      const [bounded, label] = textOf(payload, 3).split(' ');
      byCell.request(recordOf(bounded, payload.subarray(0, 3), `${kind}.${number + 1}:${label}`));
    });
    return byCell;
  }

  /** The boundary lines, partitioned by dimension. */
  private async boundaries(byCell: Lookups): Promise<Lookups> {
    const lines = this.moreLookups();
    const cells = new Map<string, { kind: number; number: number; faces: Face[] }>();
    const writeSlice = (): void => {
      for (const { kind, faces } of [...cells.values()].sort((a, b) => a.number - b.number)) {
        const { name } = faces.sort((a, b) => a.side - b.side || a.at - b.at).pop()!;
        if (faces.reduce((sum, { copies }) => sum + copies, 0) !== 2 * kind) throw notAComplex();
        const terms = faces.map((face) => `+ ${face.name} `.repeat(face.copies)).join('');
        lines.add(kind % PARTITIONS, recordOf('0', [kind], `boundary ${name} = ${terms}\n`), 0);
      }
      cells.clear();
    };
    await this.eachMatch(
      byCell,
      ({ payload, kind, number }) => {
        if (kind < 0) throw notAComplex();
        const key = `${kind}.${number}`;
        if (!cells.has(key)) cells.set(key, { kind, number, faces: [] });
        cells
          .get(key)!
          .faces.push({ side: payload[0], at: payload[1], copies: payload[2], name: textOf(payload, 3) });
      },
      writeSlice,
      FACE_WEIGHT,
    );
    return lines;
  }
}
