using SirGpu.Models;

namespace SirGpu.Language;

/// <summary>A declared name and its scalars, which lie side by side from First on, the last index varying fastest.</summary>
internal sealed class Symbol(Declaration declaration, Group[] groups, int first, int count)
{
    public Declaration Declaration => declaration;

    public NameKind Kind => declaration.Kind;

    public string Name => declaration.Name.Text;

    public Group[] Groups => groups;

    public int First => first;

    public int Count => count;

    /// <summary>The term that stands for each member, made at its first use and then shared.</summary>
    public Term?[] Terms { get; } = new Term?[count];

    public Term? Total { get; set; }

    /// <summary>For a let: what the members written out so far depend on.</summary>
    public Uses Uses { get; set; }

    public string Shape => $"{Name}[{string.Join(", ", groups.Select(group => group.Name))}]";

    public string Noun => Kind.ToString().ToLowerInvariant();

    public static string MemberName(string name, Group[] groups, int member) =>
        groups.Length == 0 ? name : $"{name}[{string.Join(',', LabelsOf(groups, member))}]";

    public static string[] LabelsOf(Group[] groups, int member)
    {
        string[] labels = new string[groups.Length];
        for (int i = groups.Length - 1; i >= 0; i--)
        {
            (member, int position) = Math.DivRem(member, groups[i].Size);
            labels[i] = groups[i].Labels[position];
        }

        return labels;
    }

    public string MemberName(int member) => MemberName(Name, groups, member);
}

/// <summary>What an expression depends on, or may depend on.</summary>
[Flags]
internal enum Uses
{
    None = 0,
    Parameters = 1,
    Compartments = 2,
    Time = 4,
    Neighbours = 8,
    Everything = Parameters | Compartments | Time | Neighbours,
}
