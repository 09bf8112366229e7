using System.Text.RegularExpressions;
using Hil.Core.Input;

namespace Hil.Drivers;

/// <summary>The rule for the name of a driver, a procedure or a procedure's option.</summary>
internal static partial class RegisteredName
{
    /// <param name="owner">The type that declares the name.</param>
    /// <exception cref="InputException">The name breaks the rule.</exception>
    public static void Check(string name, string owner)
    {
        if (!Allowed().IsMatch(name))
        {
            throw new InputException(
                $"{owner}: the name {UserText.Quote(name)} must be a small letter and up to 39 more, digits or hyphens."
            );
        }
    }

    [GeneratedRegex(@"^[a-z][a-z0-9-]{0,39}\z")]
    private static partial Regex Allowed();
}
