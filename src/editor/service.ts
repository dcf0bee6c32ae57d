/**
 * The language service: what the language server and the playground ask about a program. It knows no protocol. Offsets
 * count UTF-16 units, in a text whose lines end in a line feed.
 */
import type { Reference } from '../library/reference.js';
import type { Diagnostic, Edit, Place } from '../source/diagnostics.js';
import type { Span } from '../source/source-file.js';
import { describeStatementAt } from './assembly/reference.js';
import { armsOfIfs, callsAround, describeWordAt, differsOnlyInWord, type Hint, wordBefore } from './eloquent/syntax.js';
import { includesIn } from './includes.js';
import { Analyses } from './programs.js';
import { checkMeanings, Refusal, renamingEdits } from './rename.js';
import { type Signature, signatureOf } from './signature.js';
import {
  type Definition,
  distinct,
  holds,
  keyOfDefinition,
  keyOfFile,
  keyOfSpan,
  type Mention,
  type Survey,
} from './survey.js';
import type { Document, Source, Workspace } from './workspace.js';

export interface Hover extends Reference {
  readonly span: Span;
}

export interface Completions {
  /** The part of a name that has been typed. */
  readonly span: Span;
  readonly definitions: readonly Definition[];
}

export interface Problem extends Diagnostic {
  readonly place: Span;
}

export const isSpan = (place: Place | undefined): place is Span => typeof place === 'object' && 'start' in place;

export class LanguageService {
  private readonly analyses: Analyses;

  constructor(private readonly workspace: Workspace) {
    this.analyses = new Analyses(workspace);
  }

  /** By path, the problems of the open documents and of the other files of their programs. */
  problems(): Map<string, Problem[]> {
    const { workspace } = this;
    const byPath = new Map<string, Problem[]>();
    for (const document of workspace.documents.values()) {
      if (document.file.bundled) continue;
      const [main] = workspace.programsOf(document);
      const found = new Map<string, Problem[]>([[document.path, []]]);
      for (const diagnostic of this.analyses.of(main).diagnostics) {
        const isPlaced = isSpan(diagnostic.place) && !diagnostic.place.file.bundled;
        const place = isPlaced ? diagnostic.place : main.file.span(0, 0);
        const path = workspace.pathOf(place.file);
        if (!found.has(path)) found.set(path, []);
        found.get(path)!.push({ ...diagnostic, place });
      }
      // An open document speaks for itself, since it may be a part of several programs.
      for (const [path, problems] of found)
        if (path === document.path || !workspace.documents.has(path)) byPath.set(path, problems);
    }
    return byPath;
  }

  /** Where the name at `offset` is defined, or the start of the file that is included there. */
  definitions(document: Document, offset: number): Span[] {
    const include = includesIn(document.file, document.language).find(({ span }) => holds(span, document.file, offset));
    if (include) return [this.workspace.follow(include)?.span(0, 0) ?? []].flat();
    const { link, place } = this.mentionAt(document, offset)?.definition ?? {};
    const mentions = link && !link.isExported ? this.linked(document, link.symbol) : [];
    const exported = mentions.find(({ definition }) => definition.link?.isExported)?.definition.place;
    return [exported ?? place ?? []].flat();
  }

  /** In every program that has the definition, or that shares its symbol. */
  references(document: Document, offset: number): Mention[] {
    const wanted = this.mentionAt(document, offset)?.definition;
    if (!wanted) return [];
    const key = keyOfDefinition(wanted);
    const isWanted = (definition: Definition): boolean => keyOfDefinition(definition) === key;
    const own = this.mentionsNear(document, wanted).filter(
      ({ definition }) => isWanted(definition) || [...(definition.namedAfter?.keys() ?? [])].some(isWanted),
    );
    const shared = wanted.link ? this.linked(document, wanted.link.symbol) : [];
    return distinct([...own, ...shared], ({ span }) => keyOfSpan(span));
  }

  /** The name at `offset`, if that can be renamed. Throws a `Refusal` otherwise. */
  renamable(document: Document, offset: number): Mention {
    if (document.language !== 'eloquent') throw new Refusal('only names in Eloquent can be renamed');
    const mention = this.mentionAt(document, offset);
    if (!mention) throw new Refusal('there is no defined name here');
    const { name, fixed } = mention.definition;
    if (fixed) throw new Refusal(`'${name}' cannot be renamed: ${fixed}`);
    return mention;
  }

  rename(document: Document, offset: number, name: string): Edit[] {
    const { definition } = this.renamable(document, offset);
    const edits = renamingEdits(this.mentionsNear(document, definition), definition, name);
    const files = distinct(edits, ({ span }) => keyOfFile(span.file)).map(({ span }) => span.file);
    const mains = files.flatMap((file) => this.mainsOf({ file, language: 'eloquent' }));
    for (const main of distinct(mains, ({ file }) => keyOfFile(file)))
      checkMeanings(main, this.analyses.of(main).survey, edits, this.workspace);
    return edits;
  }

  hover(document: Document, offset: number): Hover | undefined {
    const { file, language } = document;
    const statement = language === 'assembly' ? describeStatementAt(file, offset) : undefined;
    if (statement) return statement;
    const mention = this.mentionAt(document, offset);
    const reference = mention?.definition.describe();
    if (reference) return { ...reference, span: mention!.span };
    return language === 'eloquent' ? describeWordAt(file, offset) : undefined;
  }

  /** Nothing in a comment or a string, or in a language that has no scopes here. */
  completions(document: Document, offset: number): Completions | undefined {
    const span = document.language === 'eloquent' ? wordBefore(document.file, offset) : undefined;
    if (!span) return undefined;
    // To type a name changes no scope, so the analysis from before the keystroke serves, and is there at once.
    const last = this.analyses.lastOf(document);
    const isReusable = last && differsOnlyInWord(last.main.file.text, span) && last.isCurrent(last.main);
    const definitions = (isReusable ? last.survey : this.surveyOf(document)).visibleAt?.(document.file, span.start);
    return definitions && { span, definitions };
  }

  /** For the innermost form around `offset` whose head has a known call. */
  signature(document: Document, offset: number): Signature | undefined {
    for (const { head, operand } of document.language === 'eloquent' ? callsAround(document.file, offset) : []) {
      const reference = this.hover(document, head);
      if (reference?.call.startsWith('(')) return signatureOf(reference, operand);
    }
    return undefined;
  }

  /** The definitions of the document that have an `extent`, in the order of the text. */
  outline(document: Document): Definition[] {
    const key = keyOfFile(document.file);
    const definitions = this.surveyOf(document).mentions.map(({ definition }) => definition);
    const own = definitions.filter(({ extent }) => extent && keyOfFile(extent.file) === key);
    return distinct(own, keyOfDefinition).sort((a, b) => a.extent!.start - b.extent!.start);
  }

  hints({ file, language }: Document): Hint[] {
    return language === 'eloquent' ? armsOfIfs(file) : [];
  }

  /** Of two names that touch, the one that starts at `offset` is meant. */
  private mentionAt(document: Document, offset: number): Mention | undefined {
    const found = this.surveyOf(document).mentions.filter(({ span }) => holds(span, document.file, offset));
    return found.find(({ span }) => offset < span.end) ?? found[0];
  }

  private surveyOf(source: Source): Survey {
    return this.analyses.of(this.mainsOf(source)[0]).survey;
  }

  /** A source of a PREVSL program is checked with that program, but surveyed alone. */
  private mainsOf(source: Source): Source[] {
    const mains = this.workspace.programsOf(source).filter(({ language }) => language === source.language);
    return mains.length > 0 ? mains : [source];
  }

  /** The mentions in each program that has the document or the definition. */
  private mentionsNear(document: Document, { place }: Definition): Mention[] {
    const home = place && !place.file.bundled ? [{ file: place.file, language: document.language }] : [];
    const mains = [document, ...home].flatMap((source) => this.mainsOf(source));
    return distinct(mains, ({ file }) => keyOfFile(file)).flatMap((main) => this.analyses.of(main).survey.mentions);
  }

  /** The mentions of a symbol in the assembly near the document. */
  private linked(document: Document, symbol: string): Mention[] {
    const sources = this.workspace.sourcesNear(document.file);
    return sources
      .filter(({ file, language }) => language === 'assembly' && file.text.includes(symbol))
      .flatMap((source) => this.surveyOf(source).mentions)
      .filter(({ definition }) => definition.link?.symbol === symbol);
  }
}
