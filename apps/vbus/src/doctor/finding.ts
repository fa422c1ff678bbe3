/** The result of one check. A warning is something that only some uses need. */
export type Finding = { level: 'ok'; text: string } | { level: 'warning' | 'problem'; text: string; fix: string };

export const ok = (text: string): Finding => ({ level: 'ok', text });
export const warning = (text: string, fix: string): Finding => ({ level: 'warning', text, fix });
export const problem = (text: string, fix: string): Finding => ({ level: 'problem', text, fix });

/** Splits a message of the form "cause. Remedy". */
export function fromMessage(level: 'warning' | 'problem', subject: string, message: string): Finding {
  const [, cause = message, fix = 'Mend that, and run `vbus doctor` again'] =
    /^(.*?)\. ([A-Z].*)$/s.exec(message) ?? [];
  return { level, text: `${subject}: ${cause}`, fix };
}
